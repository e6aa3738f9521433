"""Total dose: the distribution of a lot, and its chance of failing in a mission."""
