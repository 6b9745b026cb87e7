"""Simulating one scenario, and judging the outcome."""
