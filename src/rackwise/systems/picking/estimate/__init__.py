"""The estimates for people picking with robots."""
