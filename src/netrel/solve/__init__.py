"""What every method works within: jobs, the ladder, decompositions, cutoffs and Ctrl-C."""
