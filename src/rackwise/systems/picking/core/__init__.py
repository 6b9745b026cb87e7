"""The compiled simulators: on the floor, and from given times."""
