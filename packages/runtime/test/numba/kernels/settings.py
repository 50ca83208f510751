"""A neighbour of idioms.py."""

from numba import cuda

GAIN = 2.5
WEIGHTS = (0.25, 0.5, 0.25)


@cuda.jit(device=True)
def amplify(value):
    return value * GAIN
