"""The compiled simulators: the physical system, and the loop of times."""
