"""Runs kernels under Numba's simulator. Reads a JSON list of jobs, and saves each array argument as it is left."""

import importlib.util
import json
import os
import sys
import threading
from typing import Any

os.environ["NUMBA_ENABLE_CUDASIM"] = "1"
sys.dont_write_bytecode = True

import numpy as np  # noqa: E402
from numba.cuda.simulator.kernel import BlockThread  # noqa: E402


def is_alive(thread: BlockThread) -> bool:
    """The simulator polls this in a busy loop, which would starve the threads that it waits for."""
    if not thread.syncthreads_blocked:
        thread.join(0.0002)
    return threading.Thread.is_alive(thread)


BlockThread.is_alive = is_alive


def load(path: str) -> Any:
    sys.path.insert(0, os.path.dirname(path))
    spec = importlib.util.spec_from_file_location("kernels", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def run(job: dict[str, Any]) -> None:
    module = load(job["file"])
    args = [np.load(path)[()] for path in job["args"]]
    grid, block = tuple(job["grid"]), tuple(job["block"])
    if "kernel" in job:
        getattr(module, job["kernel"])[grid, block](*args)
    else:
        module.launch(*args, grid=grid, block=block)
    for path, value in zip(job["args"], args):
        np.save(path, value)


for each in json.load(sys.stdin):
    try:
        run(each)
    except Exception as error:
        error.add_note(f"in {each['file']}")
        raise
