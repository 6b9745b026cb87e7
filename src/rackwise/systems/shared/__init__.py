"""What several systems use. No system imports another, so common parts stand here."""
