"""The Textual app: one live session behind eight screens."""
