"""Prints the milliseconds that Numba's simulator takes for a tiled matmul of the size given."""

import os
import sys
import time
from pathlib import Path

import numpy as np

os.environ["NUMBA_ENABLE_CUDASIM"] = "1"
sys.path.insert(0, str(Path(__file__).resolve().parent / "classic"))
from kernels import matmul  # noqa: E402

size = int(sys.argv[1])
a, b, out = np.random.default_rng(1).random((3, size, size), np.float32)
start = time.perf_counter()
matmul[(-(-size // 16),) * 2, (16, 16)](a, b, out)
print((time.perf_counter() - start) * 1e3)
