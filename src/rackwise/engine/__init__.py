"""The compiled simulation kernel. It knows no particular system."""
