"""Plain columns: the table, whatever its form, handed to the reader for its kind."""

from rhatui.readers.environment_files import creme96, plain_dose, plain_spectrum
from rhatui.readers.environment_files.columns import ROLES, Columns
from rhatui.readers.environment_files.found import Imported, Kind
from rhatui.readers.reading import Reading, ReadOptions
from rhatui.readers.source import Source
from rhatui.readers.tables.grid import read_grid
from rhatui.readers.tables.layout import find_layout
from rhatui.readers.tables.table import table_in


def read(source: Source, options: ReadOptions, wanted: Kind | None) -> Reading[Imported]:
    grid = read_grid(source, options)
    by_element = creme96.is_element_table(grid)
    if by_element:
        grid = creme96.proton_columns(grid, wanted)
    columns = Columns(table_in(grid, find_layout(grid, ROLES), options, ROLES), options, wanted)
    if by_element:
        columns.found.format = "CREME96 table, column Z=1"
        columns.found.caution("conditions_unstated")
    return (plain_dose if columns.kind == "dose" else plain_spectrum).read(columns)
