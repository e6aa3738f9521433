"""`rhatui check`: every part of a session against its requirements."""

from typing import TYPE_CHECKING

import click

from rhatui.cli.output import emit, json_option

if TYPE_CHECKING:
    from rhatui.report.blocks import Block

NOT_MET = 1


@click.command()
@click.argument("session_file", metavar="SESSION")
@click.option(
    "--compare",
    is_flag=True,
    help="Set the session's other mission beside the first, which alone decides the exit status.",
)
@json_option
def command(session_file: str, compare: bool, as_json: bool) -> int:
    """Judge every part of SESSION (`-` for standard input) against its requirements.

    The exit status is 0 if every part passes, and 1 if any fails or is not shown to pass.

    Example: rhatui check samples/payload_board.toml
    """
    from rhatui.analysis.board.check import board_json, named_warnings, on_other_mission
    from rhatui.analysis.board.parallel import check_board_in_parallel
    from rhatui.cli.session_input import open_session
    from rhatui.errors import InputError
    from rhatui.report.sections.board import board_summary, comparison, open_items, parts_table

    session, inputs, file_warnings = open_session(session_file)
    other_session = on_other_mission(session) if compare else None
    if compare and not other_session:
        raise InputError("has no [other_mission] for --compare", file=inputs["session"])
    board = check_board_in_parallel(session)
    other = check_board_in_parallel(other_session) if other_session else None

    def blocks() -> list["Block"]:
        table = comparison(board, other) if other else [parts_table(board)]
        return [*table, *open_items(board), *board_summary(board)]

    emit(
        as_json,
        inputs=inputs,
        result=board_json(board) | ({"other_mission": board_json(other)} if other else {}),
        warnings=(*file_warnings, *named_warnings(board)),
        blocks=blocks,
    )
    return 0 if board.passed else NOT_MET
