"""The one reader of tables: bytes to rows, rows to named columns, cells to numbers."""
