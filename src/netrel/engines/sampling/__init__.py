"""Engines that draw random states, and so need no small frontier."""
