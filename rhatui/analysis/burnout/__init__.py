"""Burnout of power devices: the model, measured data and the safe operating area."""
