"""Inputs, launch shapes and a parallel Numba CPU version of each kernel in kernels.py. See ../classic/cases.py."""

import math

import numpy as np
from numba import float32, njit, prange, uint32

parallel = njit(parallel=True, error_model="numpy")
rng = np.random.default_rng
f4 = np.float32


def cover(block, *counts):
    return tuple(-(-count // size) for count, size in zip(counts, block)), block


def spmv(n=200_000):
    starts = np.concatenate([[0], np.cumsum(rng(1).integers(4, 30, n))]).astype(np.int32)
    near = np.repeat(np.arange(n), np.diff(starts)) + rng(2).integers(-2000, 2000, starts[-1])
    matrix = dict(starts=starts, columns=(near % n).astype(np.int32), values=rng(3).random(starts[-1]))
    return *cover((128,), n), dict(**matrix, x=rng(4).random(n), out=np.zeros(n))


@parallel
def spmv_cpu(starts, columns, values, x, out):
    for row in prange(out.size):
        total = 0.0
        for k in range(starts[row], starts[row + 1]):
            total += values[k] * x[columns[k]]
        out[row] = total


def blur(n=900):
    image = rng(1).integers(0, 256, (n, n + 300, 3), np.uint8)
    return *cover((16, 16), *image.shape), dict(image=image, out=np.zeros_like(image))


@parallel
def blur_cpu(image, out):
    height, width, channels = image.shape
    for row in prange(height):
        for col in range(width):
            for channel in range(channels):
                total = 0
                for i in range(-2, 3):
                    for j in range(-2, 3):
                        total += image[min(max(row + i, 0), height - 1), min(max(col + j, 0), width - 1), channel]
                out[row, col, channel] = total // 25


def naive_matmul(n=500):
    return *cover((16, 16), n, n), dict(a=rng(1).random((n, n)), b=rng(2).random((n, n)), out=np.zeros((n, n)))


@parallel
def naive_matmul_cpu(a, b, out):
    for i in prange(a.shape[0]):
        out[i, :] = 0
        for k in range(a.shape[1]):
            scale = a[i, k]
            for j in range(b.shape[1]):
                out[i, j] += scale * b[k, j]


def collatz(n=300_000):
    return *cover((64,), n), dict(out=np.zeros(n, np.int32))


@parallel
def collatz_cpu(out):
    for i in prange(out.size):
        n = np.int64(i + 1)
        steps = 0
        while n != 1:
            n = n // 2 if n % 2 == 0 else 3 * n + 1
            steps += 1
        out[i] = steps


def energy(n=1_000_000):
    floats = [(name, "f8") for name in ("x", "y", "z", "vx", "vy", "vz")] + [("mass", "f4")]
    particles = np.zeros(n, np.dtype([*floats, ("kind", "i4")], align=True))
    for seed, (name, _) in enumerate(floats):
        particles[name] = 0.5 + rng(seed).random(n)
    return *cover((96,), n), dict(particles=particles, out=np.zeros(n))


@parallel
def energy_cpu(particles, out):
    for i in prange(particles.size):
        p = particles[i]
        speed2 = p.vx ** 2 + p.vy ** 2 + p.vz ** 2
        out[i] = 0.5 * p.mass * speed2 - p.mass / math.sqrt(p.x ** 2 + p.y ** 2 + p.z ** 2)


def life(n=2000):
    return *cover((10, 10), n, n), dict(cells=rng(1).integers(0, 2, (n, n), np.uint8), out=np.zeros((n, n), np.uint8))


@parallel
def life_cpu(cells, out):
    height, width = cells.shape
    for row in prange(height):
        y = np.int64(row)
        for x in range(width):
            around = -np.int64(cells[y, x])
            for dy in range(-1, 2):
                for dx in range(-1, 2):
                    around += cells[(y + dy) % height, (x + dx) % width]
            out[y, x] = around == 3 or (around == 2 and cells[y, x] == 1)


def nearest(n=400_000):
    places = dict(points=rng(1).random((n, 3), f4), centres=rng(2).random((64, 3), f4))
    return *cover((100,), n), dict(**places, out=np.zeros(n, np.int32))


@parallel
def nearest_cpu(points, centres, out):
    for i in prange(points.shape[0]):
        best = math.inf
        for c in range(centres.shape[0]):
            distance = float32(0)
            for axis in range(points.shape[1]):
                distance += (points[i, axis] - centres[c, axis]) ** 2
            if distance < best:
                best = distance
                out[i] = c


def row_mean(n=8000):
    return *cover((32,), n), dict(a=rng(1).random((n, 1000), f4), out=np.zeros(n, f4))


@parallel
def row_mean_cpu(a, out):
    for row in prange(a.shape[0]):
        total = float32(0)
        for col in range(a.shape[1]):
            total += a[row, col]
        out[row] = total / a.shape[1]


def bin_counts(n=4_000_000):
    limits = dict(low=np.float64(-3), high=np.float64(3))
    return (80,), (128,), dict(x=rng(1).normal(size=n), **limits, out=np.zeros(150, np.int32))


@parallel
def bin_counts_cpu(x, low, high, out):
    width = (high - low) / out.size
    parts = np.zeros((8, out.size), np.int32)
    for part in prange(8):
        for i in range(part * x.size // 8, (part + 1) * x.size // 8):
            place = np.int32((x[i] - low) / width)
            if 0 <= place < out.size:
                parts[part, place] += 1
    for part in range(8):
        out += parts[part]


def search(n=1_000_000):
    arrays = dict(table=np.sort(rng(1).random(50_000, f4)), keys=rng(2).random(n, f4))
    return *cover((256,), n), dict(**arrays, out=np.zeros(n, np.int32))


@parallel
def search_cpu(table, keys, out):
    for i in prange(keys.size):
        low, high = 0, table.size
        while low < high:
            middle = (low + high) // 2
            if table[middle] < keys[i]:
                low = middle + 1
            else:
                high = middle
        out[i] = low


def darts(n=20_000):
    return *cover((7,), n), dict(throws=np.int32(1000), out=np.zeros(n, np.int32))


@parallel
def darts_cpu(throws, out):
    for i in prange(out.size):
        state = uint32(i * 747796405 + 1)
        hits = 0
        for _ in range(throws):
            state = uint32(state * 1664525 + 1013904223)
            x = float32(state >> 20)
            state = uint32(state * 1664525 + 1013904223)
            y = float32(state >> 20)
            hits += x * x + y * y < 16000000
        out[i] = hits


def laplace3d(n=150):
    return *cover((4, 4, 4), n, n, n), dict(u=rng(1).random((n, n, n)), out=np.zeros((n, n, n)))


@parallel
def laplace3d_cpu(u, out):
    for i in prange(1, u.shape[0] - 1):
        for j in range(1, u.shape[1] - 1):
            for k in range(1, u.shape[2] - 1):
                out[i, j, k] = (u[i - 1, j, k] + u[i + 1, j, k] + u[i, j - 1, k] + u[i, j + 1, k]
                                + u[i, j, k - 1] + u[i, j, k + 1] - 6 * u[i, j, k])


def softmax(n=3000):
    return (n,), (128,), dict(x=rng(1).random((n, 1000), f4), out=np.zeros((n, 1000), f4))


@parallel
def softmax_cpu(x, out):
    for row in prange(x.shape[0]):
        total = float32(0)
        for col in range(x.shape[1]):
            out[row, col] = math.exp(x[row, col])
            total += out[row, col]
        for col in range(x.shape[1]):
            out[row, col] /= total


def convolve(n=4_000_003):
    return *cover((128,), n), dict(x=rng(1).random(n, f4), weights=rng(2).random(17, f4), out=np.zeros(n, f4))


@parallel
def convolve_cpu(x, weights, out):
    for place in prange(out.size):
        i = np.int64(place)
        total = float32(0)
        for k in range(max(0, 8 - i), min(17, x.size + 8 - i)):
            total += weights[k] * x[i + k - 8]
        out[i] = total


def bitonic(n=128 * 4000):
    return *cover((128,), n), dict(x=rng(1).integers(0, 10**9, n, np.int32), out=np.zeros(n, np.int32))


@parallel
def bitonic_cpu(x, out):
    for block in prange(x.size // 128):
        out[block * 128:block * 128 + 128] = np.sort(x[block * 128:block * 128 + 128])


def haversine(n=1_000_000):
    return *cover((256,), n), dict(lat=rng(1).uniform(-1.5, 1.5, n), lon=rng(2).uniform(-3, 3, n), out=np.zeros(n))


@parallel
def haversine_cpu(lat, lon, out):
    for i in prange(out.size):
        a = math.sin((lat[i] - 0.9) / 2) ** 2 + math.cos(0.9) * math.cos(lat[i]) * math.sin((lon[i] - 0.2) / 2) ** 2
        out[i] = 12742 * math.asin(math.sqrt(a))


NAMES = ["spmv", "blur", "naive_matmul", "collatz", "energy", "life", "nearest", "row_mean", "bin_counts", "search",
         "darts", "laplace3d", "softmax", "convolve", "bitonic", "haversine"]
