"""Checks of both bounds. They share no mechanics with the searches, only the records that those return."""
