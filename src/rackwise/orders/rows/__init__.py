"""Which rows of an order file are picks, and what they hold."""
