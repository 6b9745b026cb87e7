"""Queueing estimates of a shuttle aisle: the published one, and ours."""
