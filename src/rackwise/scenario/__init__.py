"""Scenarios: the shared sections, units, reading and writing."""
