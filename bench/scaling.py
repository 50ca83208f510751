"""How the cpu device's time and memory grow with threads and with data."""

import tempfile

import numpy as np
from timing import fastest, load, run_warploom, time_warploom

cases = load("classic", "cases")


def on_threads(name, count):
    return time_warploom("classic", name, *getattr(cases, name)(), env={"WARPLOOM_THREADS": str(count)})[0]


def memory_of(name, grid, block, args):
    """The process's peak memory, and the bytes of the arrays."""
    with tempfile.TemporaryDirectory() as folder:
        _, peak = run_warploom("run", "classic", name, grid, block, args, ["--out", f"{folder}/result"], folder)
    return np.array([peak, sum(value.nbytes for value in args.values())])


print("\n| measure | ratio |\n| --- | --- |")
for name in ("mandelbrot", "nbody"):
    one, two = fastest(lambda: on_threads(name, 1), lambda: on_threads(name, 2))
    print(f"| {name}: two threads against one | {one / two:.2f} |")
# The smaller size is well beyond the caches too.
for name, size in (("saxpy", 16_000_000), ("block_scan", 16_000_000)):
    small, large = getattr(cases, name)(size), getattr(cases, name)(10 * size)
    short, long = fastest(lambda: time_warploom("classic", name, *small)[0],
                          lambda: time_warploom("classic", name, *large)[0])
    print(f"| {name}: time for ten times the data | {long / short:.2f} |")
    memory, arrays = memory_of(name, *large) - memory_of(name, *small)
    print(f"| {name}: added memory against added array bytes | {memory / arrays:.2f} |")
