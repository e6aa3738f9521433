"""Each subject's results as blocks, shared by the commands, the app and the report."""
