"""Cycle times and waits of a crane, without simulation."""
