"""Python's and NumPy's global random generators, which a user's code may draw from."""

import random
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


def seed_all(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)


@contextmanager
def borrowed(seed: int | None = None) -> Iterator[None]:
    """Seed both if a seed is given, and afterwards give them back as they were."""
    pythons, numpys = random.getstate(), np.random.get_state()
    if seed is not None:
        seed_all(seed)
    try:
        yield
    finally:
        random.setstate(pythons)
        np.random.set_state(numpys)
