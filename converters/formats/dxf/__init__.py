"""Reads DXF and DWG files."""
