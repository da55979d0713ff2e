"""Reading, converting and writing networks."""
