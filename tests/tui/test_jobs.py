import threading

from rhatui.tui.desk import Desk
from rhatui.tui.flows.common import equip
from rhatui.tui.jobs import WORKERS, Jobs


def asked(jobs, work, argument):
    with jobs.frame():
        return jobs.ask(work, argument)


def test_a_late_result_is_never_shown_for_a_newer_input_and_nothing_queues():
    go, woken, started = threading.Event(), threading.Event(), []

    def slow(number):
        started.append(number)
        go.wait()
        return number

    jobs = Jobs(woken.set)
    assert [asked(jobs, slow, number).state for number in range(6)] == ["pending"] * 6
    go.set()
    assert woken.wait(30)
    assert asked(jobs, slow, 5).value == 5
    assert len(started) <= WORKERS + 1


def test_pending_work_can_be_cancelled_and_taken_up_again():
    go = threading.Event()
    jobs = Jobs(lambda: None)
    assert asked(jobs, go.wait, 30).state == "pending"
    assert jobs.toggle_cancel()
    assert asked(jobs, go.wait, 30).state == "cancelled"
    assert jobs.toggle_cancel()
    assert asked(jobs, go.wait, 30).state == "pending"
    go.set()


def test_keys_wait_behind_a_task_and_cancelling_drops_its_result():
    for cancel in (False, True):
        go, results, desk = threading.Event(), [], Desk()
        equip(desk)
        desk.run("Waiting", lambda _, go=go: go.wait(), results.append)
        task = desk.task
        desk.press("f5")
        assert desk.screen_name == ""
        if cancel:
            desk.press("ctrl+c")
        go.set()
        task.finished(None)
        desk.catch_up()
        assert (results, desk.screen_name) == (([], "Data") if cancel else ([True], "Rate"))
