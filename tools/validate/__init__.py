"""Sets our results beside other tools' and the published ones, and writes docs/validation.md."""
