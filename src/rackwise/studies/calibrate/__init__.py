"""Fitting speeds, accelerations and handling times to a log."""
