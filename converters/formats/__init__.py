"""File to drawing, with an audit of what was repaired."""
