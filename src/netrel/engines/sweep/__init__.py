"""Engines that decide the links one by one and merge equal states."""
