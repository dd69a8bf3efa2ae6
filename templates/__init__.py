"""Starter jobs, the layer standard and the report template."""
