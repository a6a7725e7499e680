"""Benchmark the Coyote Optimization Algorithm, its rivals and your own solver."""
