"""The stated limits on input, each well above real use. Past one comes a quick refusal."""

MAX_FILE_BYTES = 64 * 2**20
# What a gzip or xlsx file may unpack to.
MAX_UNPACKED_BYTES = 256 * 2**20
MAX_ROWS = 500_000
MAX_COLUMNS = 1_000
# Rows times columns, empty cells included.
MAX_CELLS = 5_000_000
MAX_CELL_CHARACTERS = 10_000
MAX_PARTS = 20_000
# Tables and lists inside each other in a session file.
MAX_NESTING = 32
