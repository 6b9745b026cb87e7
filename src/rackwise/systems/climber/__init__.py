"""Robots that climb the rack."""
