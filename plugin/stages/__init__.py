"""The stages of a run, one to a file, and the pipeline that takes a job through them."""
