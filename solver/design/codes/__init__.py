"""Design codes, one function to a clause."""
