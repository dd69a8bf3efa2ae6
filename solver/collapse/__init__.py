"""The rigid-plastic collapse load."""
