"""The ladder: the choice of engine, the sharing of time, limits and Ctrl-C."""
