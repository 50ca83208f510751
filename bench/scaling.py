"""How the cpu device's time and memory grow with threads and with data."""

import tempfile

from timing import load, run_warploom, time_warploom

cases = load("classic", "cases")


def on_threads(name, count):
    return time_warploom("classic", name, *getattr(cases, name)(), env={"WARPLOOM_THREADS": str(count)})[0]


def at_size(name, size):
    """The time, the process's peak memory, and the bytes of the arrays."""
    grid, block, args = getattr(cases, name)(size)
    with tempfile.TemporaryDirectory() as folder:
        _, peak = run_warploom("run", "classic", name, grid, block, args, ["--out", f"{folder}/result"], folder)
    return time_warploom("classic", name, grid, block, args)[0], peak, sum(value.nbytes for value in args.values())


print("\n| measure | ratio |\n| --- | --- |")
for name in ("mandelbrot", "nbody"):
    print(f"| {name}: two threads against one | {on_threads(name, 1) / on_threads(name, 2):.2f} |")
for name, size in (("saxpy", 8_000_000), ("block_scan", 8_000_000)):
    small, large = at_size(name, size), at_size(name, 10 * size)
    print(f"| {name}: time for ten times the data | {large[0] / small[0]:.2f} |")
    print(f"| {name}: added memory against added array bytes | {(large[1] - small[1]) / (large[2] - small[2]):.2f} |")
