"""Sparse Cholesky factorisation, for the plate and for the collapse programmes."""
