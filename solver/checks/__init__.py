"""What must be checked, each check, and the verdict."""
