"""Lengths of time in words."""


def duration(seconds: float) -> str:
    """Returns the time in seconds, minutes or hours, whichever is easiest to read."""
    if seconds < 600:
        return f"{seconds:,.0f} s" if seconds >= 10 else f"{seconds:.1f} s"
    return f"{seconds / 60:,.0f} minutes" if seconds < 10_800 else f"{seconds / 3600:,.1f} hours"


def duration_beside(seconds: float, limit: float) -> str:
    """Returns the time precisely enough to tell it from the limit that stands beside it."""
    if duration(seconds) != duration(limit):
        return duration(seconds)
    if limit < 600:
        return f"{seconds:,.1f} s"
    return f"{seconds / 60:,.2f} minutes"


def duration_like(seconds: float, other: float) -> str:
    """Returns the time in minutes, and not in seconds, if the one that it is compared with is."""
    return f"{seconds / 60:.1f} minutes" if seconds < 600 <= other else duration(seconds)
