"""Decision diagrams, which are recorded once and then evaluated for any probabilities."""
