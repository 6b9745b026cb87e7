"""Stacker cranes: one in each aisle, for unit loads."""
