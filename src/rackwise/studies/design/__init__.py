"""The search for the cheapest design that meets a brief, for any system."""
