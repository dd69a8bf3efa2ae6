"""The sections of docs/validation.md. Each prints its text, given a function that turns jobs into summaries."""
