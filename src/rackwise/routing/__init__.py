"""Routing vehicles over a grid of rails without collision. These modules are compiled."""
