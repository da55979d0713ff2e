"""A module for each public function: it prepares a study, asks the engines about it, and names the answer."""
