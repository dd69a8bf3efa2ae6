"""Guesses what an office drawing holds. A guess only ever goes into a job file, for its user to check."""
