"""The sampling of a floor's times for its estimate. These modules are compiled."""
