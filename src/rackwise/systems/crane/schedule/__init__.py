"""From stock and requests to a timed plan."""
