"""Speed and memory, measured against targets. Run `python -m benchmarks --help`."""
