"""Total dose: the tested lot, the shielding trade, populations and verdicts."""
