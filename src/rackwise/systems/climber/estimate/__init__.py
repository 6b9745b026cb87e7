"""The queueing models of an aisle with climbing robots."""
