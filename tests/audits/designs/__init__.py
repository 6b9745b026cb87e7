"""The designs of the papers, and random ones."""
