"""Slabline."""
