"""Runs the exported saxpy kernel over a chunked array on Dask's distributed scheduler.

    warploom export examples/saxpy.loom.json --to numba --out saxpy_kernel.py
    NUMBA_ENABLE_CUDASIM=1 python3 examples/dask/chunked_saxpy.py saxpy_kernel.py

Leave NUMBA_ENABLE_CUDASIM out where the workers have NVIDIA GPUs.
"""

import argparse
import importlib
import sys
from pathlib import Path

import dask.array as da
import numpy as np
from distributed import Client
from numba import cuda

BLOCK = 128


def saxpy_chunk(x, y, a, module):
    """Runs on a worker, which imports the kernel and so compiles it for its own GPU."""
    kernel = importlib.import_module(module).saxpy
    # A chunk may be a strided or read-only view. Given a host array, Numba would also copy it back.
    x, y = (cuda.to_device(np.ascontiguousarray(chunk)) for chunk in (x, y))
    out = cuda.device_array(x.shape, np.float32)
    kernel[-(-x.size // BLOCK), BLOCK](a, x, y, out)
    return out.copy_to_host()


def connect(scheduler):
    if scheduler:
        return Client(scheduler)
    return Client(
        n_workers=2,
        # Numba's simulator runs one launch at a time in a process.
        threads_per_worker=1,
        host="127.0.0.1",
        # Without an address of their own, Dask's status pages listen on every interface.
        dashboard_address="127.0.0.1:0",
        worker_dashboard_address="127.0.0.1:0",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kernel", type=Path, help="the file that `warploom export --to numba` wrote")
    parser.add_argument("--scheduler", help="the address of a running scheduler; by default a local one is started")
    parser.add_argument("--size", type=int, default=2000, help="elements in all")
    parser.add_argument("--chunk", type=int, default=300, help="elements for each launch")
    options = parser.parse_args()

    a = np.float32(2.5)
    x = da.arange(options.size, chunks=options.chunk, dtype=np.float32)
    y = x[::-1].rechunk(x.chunks)
    out = da.map_blocks(saxpy_chunk, x, y, a=a, module=options.kernel.stem, meta=np.empty(0, np.float32))

    with connect(options.scheduler) as client:
        client.upload_file(str(options.kernel))
        total, agrees = da.compute(out.sum(dtype=np.float64), da.allclose(out, a * x + y))
        workers = len(client.nthreads())

    print(f"{out.npartitions} chunks on {workers} workers, sum {total:.1f}")
    if not agrees:
        sys.exit("The kernel's result differs from a * x + y.")


if __name__ == "__main__":
    main()
