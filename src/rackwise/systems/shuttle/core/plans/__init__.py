"""Searching for the plan of a task list, and following it."""
