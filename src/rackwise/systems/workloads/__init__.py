"""What drives a run: a rate, a backlog or an order file, each in the form that a system needs."""
