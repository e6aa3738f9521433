"""Plots described once as data, and drawn for the terminal or for a file."""
