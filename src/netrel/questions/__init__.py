"""A module for each public function: check the question, ask the ladder, name the answer."""
