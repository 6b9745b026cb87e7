"""The searches for a better plan. These modules are compiled."""
