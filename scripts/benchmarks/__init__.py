"""The parts of scripts/benchmark.py. They need a Unix, for its account of child processes."""
