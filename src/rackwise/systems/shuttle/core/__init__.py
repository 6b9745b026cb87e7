"""The compiled part of the shuttle system: rack, devices and policies."""
