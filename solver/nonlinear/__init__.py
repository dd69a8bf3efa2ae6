"""Cracking, yielding and membrane action."""
