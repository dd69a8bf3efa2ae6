"""The result drawings."""
