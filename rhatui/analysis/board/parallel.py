"""A large board on several cores. It forks, so it is for commands and not for threaded code."""

import os
import signal
import sys
from functools import partial

from msgspec.structs import replace

from rhatui.analysis.board.check import BoardCheck, board_totals, check_board, check_in
from rhatui.session.model import Session

# Fewer parts are done before more processes would pay.
FEWEST_PARTS = 60
_MOST_PROCESSES = 4
_PARTS_AT_A_TIME = 10


def check_board_in_parallel(session: Session) -> BoardCheck:
    """What `check_board` gives, sooner."""
    if sys.platform != "linux" or len(session.parts) < FEWEST_PARTS:
        return check_board(session)
    processes = min(len(os.sched_getaffinity(0)), _MOST_PROCESSES)
    if processes < 2:
        return check_board(session)

    import multiprocessing

    check = partial(check_in, replace(session, parts=()))
    # Checked before the fork, so that every process inherits the environments.
    first = check(session.parts[0])
    try:
        # Only the parent answers Ctrl+C, and it ends the others.
        pool = multiprocessing.get_context("fork").Pool(
            processes, signal.signal, (signal.SIGINT, signal.SIG_IGN)
        )
    except (OSError, ImportError):
        # Some containers have no shared memory for the pool's locks.
        return check_board(session)
    with pool:
        return board_totals(
            session, [first, *pool.imap(check, session.parts[1:], _PARTS_AT_A_TIME)]
        )
