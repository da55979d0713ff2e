"""From a caller's network and keywords to a study, which is checked and numbered once."""
