"""`rhatui report`: a session's review report."""

import os

import click

from rhatui.cli.output import emit, json_option


@click.command()
@click.argument("session_file", metavar="SESSION")
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="FILE.pdf|FILE.txt|FOLDER/",
    help="A folder gets every plot as PNG with its numbers as CSV, and the summary as CSV.",
)
@json_option
def command(session_file: str, output: str, as_json: bool) -> None:
    """Write the review report of SESSION (`-` for standard input), whatever its verdict.

    Example: rhatui report samples/payload_board.toml -o review.pdf
    """
    from rhatui.analysis.board.check import check_board, named_warnings
    from rhatui.cli.session_input import open_session
    from rhatui.errors import InputError
    from rhatui.report.blocks import facts
    from rhatui.report.write import write_report
    from rhatui.units import counted

    session, inputs, file_warnings = open_session(session_file)
    if os.path.realpath(output) == os.path.realpath(session_file):
        raise InputError("is the session itself; give -o another name", file=output)
    files = [str(path) for path in write_report(session, output)]
    board = check_board(session)
    written = files[0] if len(files) == 1 else f"{counted(len(files), 'file')} in {output}"
    emit(
        as_json,
        inputs={**inputs, "output": output},
        result={"files": files, "passed": board.passed},
        # A person finds the parts' warnings in the report; a script would not.
        warnings=(*file_warnings, *(named_warnings(board) if as_json else ())),
        blocks=lambda: [facts(("Wrote", written), ("Verdict", str(board.verdict)))],
    )
