"""Runs the launches that a JSON file lists, and writes each array back to its file."""

import json
import sys
from pathlib import Path

import numpy as np
import pyopencl as cl

context = cl.Context(cl.get_platforms()[0].get_devices()[:1])
queue = cl.CommandQueue(context)

for launch in json.loads(Path(sys.argv[1]).read_text()):
    # Oclgrind lacks some intrinsics that its own optimiser brings in.
    [kernel] = cl.Program(context, launch["source"]).build("-cl-opt-disable", cache_dir=False).all_kernels()
    arguments, arrays = [], []
    for argument in launch["arguments"]:
        if "file" in argument:
            data = np.fromfile(argument["file"], np.uint8)
            arguments.append(cl.Buffer(context, cl.mem_flags.COPY_HOST_PTR, hostbuf=data))
            arrays.append((argument["file"], data, arguments[-1]))
        elif "local" in argument:
            arguments.append(cl.LocalMemory(argument["local"]))
        else:
            arguments.append(bytes(argument["bytes"]))
    kernel(queue, launch["threads"], launch["block"], *arguments)
    for file, data, buffer in arrays:
        cl.enqueue_copy(queue, data, buffer)
        data.tofile(file)
