"""Engines that branch on the first failure along a path, and so need no small frontier."""
