"""Queueing formulas. They know nothing of warehouses."""
