"""Times one case of a suite on PoCL, parallel Numba or Warploom. Each gives the median in ms, and the result."""

import importlib.util
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyopencl as cl

REPEAT = 9
ROUNDS = 3
BENCH = Path(__file__).resolve().parent
WARPLOOM = ["node", str(BENCH.parent / "bin" / "warploom.js")]


def load(suite, module):
    spec = importlib.util.spec_from_file_location(f"{suite}_{module}", BENCH / suite / f"{module}.py")
    loaded = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(loaded)
    return loaded


def fastest(*timers):
    """The least time of each. They take turns, so that a busy moment of the machine falls on all alike."""
    return [min(times) for times in zip(*([timer() for timer in timers] for _ in range(ROUNDS)))]


def time_numba(function, args):
    args = {**args, "out": args["out"].copy()}
    function(**args)
    result, times = args["out"].copy(), []
    for _ in range(REPEAT):
        start = time.perf_counter()
        function(**args)
        times.append(time.perf_counter() - start)
    return statistics.median(times) * 1e3, result


class Pocl:
    def __init__(self, suite):
        platform = next(each for each in cl.get_platforms() if "Portable" in each.name)
        context = cl.Context(platform.get_devices()[:1])
        self.version = platform.version.split()[3]
        self.queue = cl.CommandQueue(context, properties=cl.command_queue_properties.PROFILING_ENABLE)
        self.program = cl.Program(context, (BENCH / suite / "kernels.cl").read_text()).build()

    def time(self, name, grid, block, args):
        flat, buffers = [], {}
        for key, value in args.items():
            if isinstance(value, np.ndarray):
                buffers[key] = cl.Buffer(self.queue.context, cl.mem_flags.COPY_HOST_PTR, hostbuf=value)
                flat += [buffers[key], *map(np.int32, value.shape)]
            else:
                flat.append(value)
        kernel, size = getattr(self.program, name), tuple(np.multiply(grid, block).tolist())
        result, times = np.empty_like(args["out"]), []
        kernel(self.queue, size, block, *flat)
        cl.enqueue_copy(self.queue, result, buffers["out"])
        for _ in range(REPEAT):
            event = kernel(self.queue, size, block, *flat)
            event.wait()
            times.append(event.profile.end - event.profile.start)
        return statistics.median(times) / 1e6, result


def run_warploom(verb, suite, name, grid, block, args, options, folder, env=None):
    """Gives what the command printed, and the most memory that it held, in bytes."""
    command = [*WARPLOOM, verb, str(BENCH / suite / "kernels.py"), "--kernel", name, "--json", *options]
    command += ["--grid", ",".join(map(str, grid)), "--block", ",".join(map(str, block))]
    for key, value in args.items():
        if isinstance(value, np.ndarray):
            np.save(f"{folder}/{key}.npy", value)
            command += ["--arg", f"{key}={folder}/{key}.npy"]
        else:
            command += ["--arg", f"{key}={value.dtype}:{value}"]
    # A child that is forked from here would count this process's memory as its own.
    probe = "import resource as r, subprocess as s, sys; s.run(sys.argv[1:]); print(r.getrusage(-1).ru_maxrss)"
    done = subprocess.run([sys.executable, "-c", probe, *command], stdout=subprocess.PIPE, text=True,
                          env={**os.environ, **(env or {})})
    printed, kilobytes = done.stdout.rsplit(None, 1)
    report = json.loads(printed)
    if not report["ok"]:
        sys.exit(f"{name}: {report['diagnostics'][0]['message']}")
    return report, int(kilobytes) * 1024


def time_warploom(suite, name, grid, block, args, options=(), env=None):
    with tempfile.TemporaryDirectory() as folder:
        options = [*options, "--out", f"{folder}/result", "--repeat", str(REPEAT)]
        report, _ = run_warploom("run", suite, name, grid, block, args, options, folder, env)
        return statistics.median(report["timings"]["kernelMs"]), np.load(f"{folder}/result/out.npy")
