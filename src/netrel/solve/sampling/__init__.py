"""Estimates by sampling, and quick bounds, for networks too wide for a sweep."""
