"""What each component decides: the computations behind `importance`."""
