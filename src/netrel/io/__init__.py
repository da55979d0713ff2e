"""Reading and writing files. A module a format."""
