"""Estimating one scenario, and the single changes that would help it."""
