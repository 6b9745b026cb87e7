"""Replicated simulation and its statistics, for any system."""
