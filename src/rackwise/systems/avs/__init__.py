"""Shuttles that ride the lift down to the station."""
