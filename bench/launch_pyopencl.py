"""Prints the microseconds that PyOpenCL takes to launch an empty kernel
and wait for it, for each number of arrays on the command line."""

import json
import sys
import timeit

import pyopencl as cl

LAUNCHES = 200
ROUNDS = 30


def launch_and_wait(queue: cl.CommandQueue, arrays: int) -> float:
    parameters = ", ".join(f"global float *a{i}" for i in range(arrays))
    source = f"kernel void empty({parameters}) {{}}"
    kernel = cl.Program(queue.context, source).build().empty
    flags = cl.mem_flags.READ_WRITE
    buffers = [cl.Buffer(queue.context, flags, 64) for _ in range(arrays)]
    rounds = timeit.repeat(
        lambda: kernel(queue, (1,), (1,), *buffers).wait(),
        number=LAUNCHES,
        repeat=ROUNDS,
    )
    return min(rounds) / LAUNCHES * 1e6


if __name__ == "__main__":
    queue = cl.CommandQueue(cl.create_some_context(interactive=False))
    print(json.dumps([launch_and_wait(queue, int(n)) for n in sys.argv[1:]]))
