"""The compiled simulator of a crane aisle."""
