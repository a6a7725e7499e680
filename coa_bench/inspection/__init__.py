"""Replay one run from its seed, and draw what its population did."""
