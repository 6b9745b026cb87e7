"""Roaming shuttles on one lift, described by their times alone."""
