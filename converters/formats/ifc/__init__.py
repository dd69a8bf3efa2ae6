"""IFC building models: each level that has a slab becomes a drawing."""
