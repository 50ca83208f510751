"""The ways in which people write kernels. Each runs as 2 blocks of 8 threads.

`x` is 16 float64 values, `n` is 16 int64 values, and `out` is float64 of shape (16, 4).
"""

import cmath
import enum
import math
import operator
from collections import namedtuple
from math import pi, sqrt

import numba as nb
import numpy as np
import settings
from numba import cuda, float32, float64, int32, njit
from settings import amplify

BLOCK = 8
HALF = BLOCK // 2
PADDED = BLOCK + 2
REAL = np.float64
TABLE = np.array([[1, 2, 3], [4, 5, 6]], dtype=np.int32)
GAUSS = np.exp(-np.linspace(-1, 1, 5) ** 2)
GAUSS /= GAUSS.sum()
OFFSETS = ((-1, 0), (1, 0), (0, 1))
OPTIONS = {"scale": 3.0, "steps": 2}
PARTICLE = np.dtype([("mass", np.float64), ("cell", np.int32)], align=True)
Range = namedtuple("Range", "low high")
LIMITS = Range(-0.5, 0.5)
if nb.config.DISABLE_JIT:
    STEPS = 1
else:
    STEPS = 3


class Mode(enum.IntEnum):
    KEEP = 0
    DOUBLE = enum.auto()


@cuda.jit
def grid_stride(x, n, out):
    start, stride = cuda.grid(1), cuda.gridsize(1)
    rows, columns = out.shape
    for k in range(start, rows * columns, stride):
        out[k // columns, k % columns] = x[k % len(x)] * k


@cuda.jit("void(f8[:], i8[::1], double[:,:])")
def text_signature(x, n, out):
    i = cuda.threadIdx.x + cuda.blockIdx.x * cuda.blockDim.x
    out[i][0] = x[i - 1] + n[-1]


@cuda.jit(nb.void(float64[:], nb.int64[:], float64[:, :]))
def object_signature(x, n, out):
    i = cuda.grid(1)
    out[i, 0], out[i, 1] = divmod(n[i], 3)
    out[i, 2] = n[i] // -4 + n[i] % -4 + n[i] / 4
    out[i, 3] = (n[i] << 2 | 1) ^ ~n[i] >> 1


@cuda.jit
def comparisons(x, n, out):
    i = cuda.grid(1)
    out[i, 0] = -0.5 < x[i] <= 0.5
    out[i, 1] = x[i] if n[i] > 0 else -x[i] if n[i] else 7
    out[i, 2] = n[i] in (1, 2, -3) or not i % 3
    out[i, 3] = i + 1 < x.size and x[i + 1] > x[i]


@cuda.jit
def loops(x, n, out):
    i = cuda.grid(1)
    for j in range(i, -1, -2):
        if n[j] == 0:
            continue
        out[i, 0] += j
    for j in range(i):
        if n[j] > 4:
            break
    else:
        out[i, 1] = 1
    k = i
    while True:
        k //= 2
        out[i, 2] += 1
        if k == 0:
            break
    for _ in range(STEPS):
        out[i, 3] += 1


@cuda.jit
def float_bounds(x, n, out):
    i = cuda.grid(1)
    for j in range(math.ceil(i / 3)):
        out[i, 0] += j
    for j in range(max(i - math.floor(x[i] * 3), 0), i + 1):
        out[i, 1] += j
    out[i, 2] = x[math.floor(i / 2):][0]
    cuda.atomic.add(out[:, 3], math.floor(abs(x[i]) * 4), 1)


@cuda.jit
def iteration(x, n, out):
    i = cuda.grid(1)
    for j, value in enumerate(x[:i], 1):
        out[i, 0] += j * value
    for a, b in zip(x, n):
        out[i, 1] += a * b
    for di, dj in OFFSETS:
        out[i, 2] += x[(i + di + 2 * dj) % 16]
    for row in TABLE:
        for entry in row:
            out[i, 3] += entry * i


@cuda.jit
def set_later_in_the_loop(x, n, out):
    i = cuda.grid(1)
    for j in range(4):
        if j > 0:
            out[i, j] = previous  # noqa: F821
        previous = x[i] * j + 1  # noqa: F841


@cuda.jit
def set_in_branches(x, n, out):
    i = cuda.grid(1)
    if n[i] > 0:
        value = 1
    elif n[i] < 0:
        value = x[i]
    if n[i] != 0:
        out[i, 0] = value
    a = b = 0
    a, b = b + 1, a + 2
    (c, d), e = (a, b), x[i]
    out[i, 1] = c + 10 * d + e


@cuda.jit
def views(x, n, out):
    i = cuda.grid(1)
    row = out[i]
    row[:] = 1
    row[1:3] = x[i]
    backwards = x[::-1]
    row[3] = backwards[i] + x[i:100].size + out[:, 0].shape[0]
    source = x if i % 2 else backwards
    row[0] = source[2]


@cuda.jit
def constants(x, n, out):
    i = cuda.grid(1)
    table = cuda.const.array_like(TABLE)
    out[i, 0] = table[i % 2, i % 3] + GAUSS[i % GAUSS.size]
    out[i, 1] = OPTIONS["scale"] * settings.WEIGHTS[i % 3] + amplify(x[i])
    out[i, 2] = min(max(x[i], LIMITS.low), LIMITS.high)
    out[i, 3] = 2 * x[i] if i % 2 == Mode.DOUBLE else np.finfo(np.float32).eps


@cuda.jit
def mathematics(x, n, out):
    i = cuda.grid(1)
    out[i, 0] = sqrt(abs(x[i])) + math.atan2(x[i], pi) + math.erf(x[i]) + x[i] ** 3
    out[i, 1] = math.floor(x[i]) + round(x[i] * 4) + int(x[i] * 3) + round(x[i], 1)
    out[i, 2] = np.nan if math.isinf(-np.inf) and i == 3 else float("inf") if i == 4 else 0
    out[i, 3] = float32(x[i]) + np.int8(n[i]) + max(n[i], 1, i) + math.copysign(2, x[i])


@cuda.jit
def complex_numbers(x, n, out):
    i = cuda.grid(1)
    z = complex(x[i], n[i]) * (1 + 2j)
    z = cmath.exp(z / 10) + z.conjugate()
    out[i, 0] = z.real
    out[i, 1] = z.imag
    out[i, 2] = abs(z) + cmath.phase(z)
    out[i, 3] = cmath.isnan(x[i])


@cuda.jit
def block_sum(x, n, out):
    t = cuda.threadIdx.x
    partial = cuda.shared.array(shape=BLOCK, dtype=REAL)
    partial[t] = x[cuda.grid(1)]
    cuda.syncthreads()
    step = HALF
    while step > 0:
        if t < step:
            partial[t] += partial[t + step]
        cuda.syncthreads()
        step >>= 1
    if t == 0:
        cuda.atomic.add(out, (0, 0), partial[0])
        cuda.atomic.max(out[1], 0, partial[0])


@cuda.jit
def local_arrays(x, n, out):
    i = cuda.grid(1)
    window = cuda.local.array(PADDED, x.dtype)
    for j in range(PADDED):
        window[j] = x[(i + j) % 16]
    for j in range(1, PADDED):
        while j > 0 and window[j - 1] > window[j]:
            window[j - 1], window[j] = window[j], window[j - 1]
            j -= 1
    out[i, 0] = window[PADDED // 2]


@cuda.jit
def records(x, n, out):
    i = cuda.grid(1)
    particles = cuda.local.array(2, PARTICLE)
    particles[0]["mass"] = x[i]
    first = particles[0]
    first["cell"] = n[i]
    particles[1] = first
    particles[1]["mass"] *= 2
    out[i, 0] = particles[1]["mass"] + particles[0]["cell"]


@njit
def lerp(a, b, t=0.25):
    return a + (b - a) * t


@cuda.jit(device=True, inline=True)
def ordered(a, b):
    if a < b:
        return a, b
    return b, a


@cuda.jit(device=True)
def add_to(row, value):
    for j in range(len(row)):
        row[j] += value


@cuda.jit
def device_functions(x, n, out):
    i = cuda.grid(1)
    low, high = ordered(x[i], x[15 - i])
    out[i, 0] = lerp(low, high) + lerp(t=0.5, a=1, b=high)
    add_to(out[i, 1:], high)

    def scaled(value):
        return value * low

    out[i, 3] = scaled(3)


@cuda.jit("UniTuple(f8, 2)(f8)", device=True)
def polar(angle):
    return math.cos(angle), math.sin(angle)


@cuda.jit("Tuple((f8, i8))(UniTuple(f8, 2), i8)", device=True)
def weigh(point, weight):
    return point[0] * weight + point[1], weight + 1


@cuda.jit
def tuples_in_signatures(x, n, out):
    i = cuda.grid(1)
    out[i, 0], out[i, 1] = weigh(polar(x[i]), n[i])


@cuda.jit(device=True)
def update(action, array, index, value):
    action(array, index, value)


@cuda.jit(device=True)
def apply(function, dtype, value, bias=None):
    if bias is None:
        return dtype(function(value))
    return dtype(function(value)) + bias


@cuda.jit(device=True)
def apply_twice(function, value):
    return apply(function, float64, apply(function, float64, value))


@cuda.jit
def functions_and_types_as_arguments(x, n, out):
    i = cuda.grid(1)
    update(cuda.atomic.add, out, (0, 0), x[i])
    out[i, 1] = apply(math.cos, float32, x[i]) + apply(math.exp, int32, x[i], 0.5)
    out[i, 2] = apply(amplify, float64, x[i], None)
    out[i, 3] = apply_twice(operator.neg, x[i]) + apply_twice(math.sin, x[i])


@cuda.jit
def unpacked_arguments(x, n, out):
    i = cuda.grid(1)
    bounds = ordered(x[i], 0.0)
    out[i, 0] = lerp(*bounds, t=0.5)
    out[i, 1] = lerp(*bounds, 0.75)


@cuda.jit
def reductions(x, n, out):
    i = cuda.grid(1)
    part = x[: i + 1]
    out[i, 0] = part.sum() + np.mean(part)
    out[i, 1] = part.max() - np.min(part) + np.argmax(part)
    out[i, 2] = np.var(part) + part.std()
    out[i, 3] = np.count_nonzero(n[: i + 1]) + np.nansum(part) + np.nanmax(part) + np.nanmean(part)


def make_power(exponent, finish):
    @cuda.jit
    def power(x, n, out):
        i = cuda.grid(1)
        out[i, 0] = finish(x[i] ** exponent)

    return power


square = make_power(2, amplify)
cube = make_power(3, math.tanh)


def plain(x, n, out):
    i = cuda.grid(1)
    if i >= 12:
        return
    value: float = x[i]
    out[i, 0] = value


jitted_later = cuda.jit(plain)


@cuda.jit
def größe(x, n, out):
    ι = cuda.grid(1)
    Δ = x[ι] - x[0]  # Größe
    out[ι, 0] = Δ


@cuda.jit
def names_that_clash(x, n, out):
    grid = cuda.grid(1)
    min = x[grid]
    float32 = min * 2
    threadIdx = cuda.threadIdx.x
    len = out.shape[1]
    out[grid, len - 1] = float32 + threadIdx
