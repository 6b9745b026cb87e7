"""The queueing model of an aisle whose shuttles ride the lift."""
