"""Lengths of time in words."""


def duration(seconds: float) -> str:
    """Returns the time in seconds, minutes or hours, whichever is easiest to read."""
    if seconds < 600:
        return f"{seconds:,.0f} s" if seconds >= 10 else f"{seconds:.1f} s"
    return f"{seconds / 60:,.0f} minutes" if seconds < 10_800 else f"{seconds / 3600:,.1f} hours"


def duration_beside(seconds: float, limit: float) -> str:
    """Returns the same, but precisely enough to tell the time from the limit."""
    if duration(seconds) == duration(limit):
        return f"{seconds:,.1f} s"
    return duration(seconds)
