"""People who pick from shelves, with robots that carry the orders."""
