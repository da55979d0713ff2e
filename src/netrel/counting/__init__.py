"""Reliability polynomials in exact integers."""
