"""From a task list to a timed plan."""
