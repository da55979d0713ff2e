"""Reliability itself: the choice of method, reductions, the sweep, closed forms, factoring and sampling."""
