"""Numbers in, numbers out. Reads only its own `data/`."""
