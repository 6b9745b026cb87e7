"""Which columns of an order file hold what, judged by their names and their values."""
