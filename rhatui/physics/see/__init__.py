"""Single-event effects: curves, their fits, and the rates that they give."""
