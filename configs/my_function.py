"""A function for own_function.yaml: takes a NumPy vector, returns one number."""

import numpy as np

TIMES = np.linspace(0, 6, 40)
MEASURED = 2.0 * np.exp(-0.3 * TIMES) * np.cos(4.0 * TIMES)


def misfit(x):
    """The squared error of a damped wave with this amplitude, decay and frequency."""
    amplitude, decay, frequency = x
    return np.sum((amplitude * np.exp(-decay * TIMES) * np.cos(frequency * TIMES) - MEASURED) ** 2)
