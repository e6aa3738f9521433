import random

from rhatui.physics.soa import limits_at, overruled, safe_volts


def test_the_sweep_follows_the_rule_point_by_point():
    rng = random.Random(4)
    lets = [5, 10, 15, 20, 30, 45, 60, 70]
    for _ in range(200):
        passes, failures = (
            [(rng.choice(lets), rng.randrange(0, 500, 50)) for _ in range(rng.randrange(5))]
            for _ in range(2)
        )

        def is_condemned(let, volts, failures=failures):
            return any(at <= let and failed <= volts for at, failed in failures)

        expected = [
            max((v for at, v in passes if at >= let and not is_condemned(at, v)), default=None)
            for let in lets
        ]
        assert safe_volts(passes, failures, lets) == expected
        assert overruled(passes, failures) == [each for each in passes if is_condemned(*each)]


def test_a_failure_overrules_a_pass_at_the_same_point():
    assert limits_at([(60, 100), (60, 200)], [(60, 200)], 60) == (100, 200)
    assert limits_at([(60, 100), (60, 200)], [(60, 200)], 59) == (100, None)
    assert limits_at([], [], 1) == (None, None)
