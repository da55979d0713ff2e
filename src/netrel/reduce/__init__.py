"""From a problem to smaller, independent ones, and the graph searches that this takes."""
