"""Real bars: where each one lies, and the schedule."""
