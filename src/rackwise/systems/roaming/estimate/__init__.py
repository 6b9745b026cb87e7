"""The queueing model of roaming shuttles and their lifts."""
