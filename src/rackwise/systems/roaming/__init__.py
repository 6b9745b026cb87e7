"""Shuttles that change aisle and tier, and deliver in sequence."""
