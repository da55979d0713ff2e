"""Network design: which links to build."""
