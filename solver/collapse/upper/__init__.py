"""The upper bound: the search for the weakest mechanism of yield lines."""
