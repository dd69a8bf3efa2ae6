"""Beams: their forces, their bars and links, and their checks."""
