"""Plain data that every layer shares: the network, the problem, the effort, results and errors."""
