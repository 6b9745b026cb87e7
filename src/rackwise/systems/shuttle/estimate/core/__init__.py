"""The queueing model of a shuttle aisle. It is compiled, since a design search solves it often."""
