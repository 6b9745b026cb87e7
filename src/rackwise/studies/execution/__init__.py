"""Where the pieces of a study run: worker processes, clusters, and the store of finished runs."""
