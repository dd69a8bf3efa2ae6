"""Files to model, model to mesh, results to files."""
