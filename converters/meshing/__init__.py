"""Model to mesh."""
