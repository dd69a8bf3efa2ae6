"""The strength of a section, given a stress block."""
