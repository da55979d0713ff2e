"""The methods. Each says which jobs it supports, predicts its work, and runs within a budget."""
