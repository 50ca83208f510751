"""Times the kernels of each suite on Warploom, PoCL and parallel Numba, and checks every result.

usage: kernels.py [NAME ...]
"""

import sys
from statistics import geometric_mean

import numba
import numpy as np
from timing import Pocl, fastest, load, time_numba, time_warploom

# A fused multiply-add moves a few points across a threshold, so these may differ in 0.5% of their cells.
CHAOTIC = {"mandelbrot", "nearest"}
UNCHECKED_OPENCL = ["--device", "opencl", "--unchecked"]


def checked(name, who, timed, want):
    milliseconds, got = timed
    close = got == want if want.dtype.kind != "f" else np.isclose(got, want, 1e-4, 1e-5 * np.abs(want).max())
    if got.dtype != want.dtype or 1 - close.mean() > (0.005 if name in CHAOTIC else 0):
        sys.exit(f"{name}: {who} is wrong in {(~close).sum()} of {close.size} cells ({got.dtype})")
    return milliseconds


def compare(suite, wanted):
    cases, pocl = load(suite, "cases"), Pocl(suite)
    names = [name for name in cases.NAMES if not wanted or name in wanted]
    if not names:
        return
    print(f"\n{suite}: PoCL {pocl.version}, Numba {numba.__version__}, times in ms\n")
    print("| kernel | Warploom | PoCL | Numba | × PoCL | × Numba | OpenCL export ÷ PoCL |\n|" + " --- |" * 7)
    ratios = []
    for name in names:
        case = getattr(cases, name)()
        rewritten = getattr(cases, f"{name}_cpu")
        _, want = time_numba(rewritten, case[2])
        numba_ms, pocl_ms, own_ms, export_ms = fastest(
            lambda: time_numba(rewritten, case[2])[0],
            lambda: checked(name, "PoCL", pocl.time(name, *case), want),
            lambda: checked(name, "Warploom", time_warploom(suite, name, *case, ["--device", "cpu"]), want),
            lambda: checked(name, "the export", time_warploom(suite, name, *case, UNCHECKED_OPENCL), want),
        )
        ratios.append((pocl_ms / own_ms, numba_ms / own_ms, export_ms / pocl_ms))
        cells = [f"{value:.2f}" for value in (own_ms, pocl_ms, numba_ms, *ratios[-1])]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
    print(f"| geometric mean | | | | {' | '.join(f'{geometric_mean(column):.2f}' for column in zip(*ratios))} |")


for each in ("classic", "varied"):
    compare(each, sys.argv[1:])
