"""A foreign file or pasted text in; session pieces out, with line numbers for what is wrong."""
