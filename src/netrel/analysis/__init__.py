"""Analyses that explain a reliability: distances, importance, what-if, cuts and site pairs."""
