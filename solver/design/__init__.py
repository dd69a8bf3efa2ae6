"""Required reinforcement."""
