"""The job file: reading it, and building the slab model that it describes."""
