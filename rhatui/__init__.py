"""Radiation hardness assurance, offline. The public library is `rhatui.api`."""

__version__ = "1.0.0"
