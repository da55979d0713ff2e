"""The cases that take polynomial time. Each formula returns None for a problem that is not its case."""
