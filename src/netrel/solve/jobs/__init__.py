"""What an engine can be asked for. A job keeps the best answer that any engine has offered."""
