"""Shuttles on the tiers of an aisle, tote lifts at its front (Li 2022)."""
