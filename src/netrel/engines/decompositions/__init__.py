"""Engines that split a job into parts, each with a ladder of its own."""
