"""Results as headings, tables and figures, and the writers of text, PDF and folders."""
