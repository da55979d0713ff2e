"""Methods for services, which work on their source groups."""
