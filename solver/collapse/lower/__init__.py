"""The lower bound: the search for the moment field that carries most."""
