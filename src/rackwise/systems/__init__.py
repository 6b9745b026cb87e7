"""The warehouse technologies, one folder each."""
