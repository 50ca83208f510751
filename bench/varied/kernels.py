"""Kernels of other shapes, as a Numba user writes them. cases.py gives their inputs and launches."""

import math

from numba import cuda, float32, int32, uint32

RADIUS = 8
BLOCK = 128
PADDED = BLOCK + 2 * RADIUS


@cuda.jit
def spmv(starts, columns, values, x, out):
    row = cuda.grid(1)
    if row < out.size:
        total = 0.0
        for k in range(starts[row], starts[row + 1]):
            total += values[k] * x[columns[k]]
        out[row] = total


@cuda.jit
def blur(image, out):
    row, col = cuda.grid(2)
    height, width, channels = image.shape
    if row >= height or col >= width:
        return
    for channel in range(channels):
        total = 0
        for i in range(-2, 3):
            for j in range(-2, 3):
                total += image[min(max(row + i, 0), height - 1), min(max(col + j, 0), width - 1), channel]
        out[row, col, channel] = total // 25


@cuda.jit
def naive_matmul(a, b, out):
    i, j = cuda.grid(2)
    if i < out.shape[0] and j < out.shape[1]:
        total = 0.0
        for k in range(a.shape[1]):
            total += a[i, k] * b[k, j]
        out[i, j] = total


@cuda.jit
def collatz(out):
    i = cuda.grid(1)
    if i < out.size:
        n = i + 1
        steps = 0
        while n != 1:
            if n % 2 == 0:
                n //= 2
            else:
                n = 3 * n + 1
            steps += 1
        out[i] = steps


@cuda.jit
def energy(particles, out):
    i = cuda.grid(1)
    if i < particles.size:
        p = particles[i]
        speed2 = p.vx ** 2 + p.vy ** 2 + p.vz ** 2
        out[i] = 0.5 * p.mass * speed2 - p.mass / math.sqrt(p.x ** 2 + p.y ** 2 + p.z ** 2)


@cuda.jit
def life(cells, out):
    x, y = cuda.grid(2)
    height, width = cells.shape
    if x < width and y < height:
        around = 0
        for dy in range(-1, 2):
            for dx in range(-1, 2):
                if dx != 0 or dy != 0:
                    around += cells[(y + dy) % height, (x + dx) % width]
        out[y, x] = 1 if around == 3 or (around == 2 and cells[y, x] == 1) else 0


@cuda.jit
def nearest(points, centres, out):
    i = cuda.grid(1)
    if i >= points.shape[0]:
        return
    best = math.inf
    for c in range(centres.shape[0]):
        distance = float32(0)
        for axis in range(points.shape[1]):
            difference = points[i, axis] - centres[c, axis]
            distance += difference * difference
        if distance < best:
            best = distance
            out[i] = c


@cuda.jit
def row_mean(a, out):
    row = cuda.grid(1)
    if row < a.shape[0]:
        total = float32(0)
        for col in range(a.shape[1]):
            total += a[row, col]
        out[row] = total / a.shape[1]


@cuda.jit
def bin_counts(x, low, high, out):
    width = (high - low) / out.size
    for i in range(cuda.grid(1), x.size, cuda.gridsize(1)):
        place = int32((x[i] - low) / width)
        if 0 <= place < out.size:
            cuda.atomic.add(out, place, 1)


@cuda.jit
def search(table, keys, out):
    i = cuda.grid(1)
    if i < keys.size:
        low, high = 0, table.size
        while low < high:
            middle = (low + high) // 2
            if table[middle] < keys[i]:
                low = middle + 1
            else:
                high = middle
        out[i] = low


@cuda.jit
def darts(throws, out):
    i = cuda.grid(1)
    if i < out.size:
        state = uint32(i * 747796405 + 1)
        hits = 0
        for _ in range(throws):
            state = uint32(state * 1664525 + 1013904223)
            x = float32(state >> 20)
            state = uint32(state * 1664525 + 1013904223)
            y = float32(state >> 20)
            if x * x + y * y < 16000000:
                hits += 1
        out[i] = hits


@cuda.jit
def laplace3d(u, out):
    i, j, k = cuda.grid(3)
    if 1 <= i < u.shape[0] - 1 and 1 <= j < u.shape[1] - 1 and 1 <= k < u.shape[2] - 1:
        out[i, j, k] = (u[i - 1, j, k] + u[i + 1, j, k] + u[i, j - 1, k] + u[i, j + 1, k]
                        + u[i, j, k - 1] + u[i, j, k + 1] - 6 * u[i, j, k])


@cuda.jit
def softmax(x, out):
    partial = cuda.shared.array(BLOCK, float32)
    row = cuda.blockIdx.x
    t = cuda.threadIdx.x
    total = float32(0)
    for col in range(t, x.shape[1], cuda.blockDim.x):
        total += math.exp(x[row, col])
    partial[t] = total
    cuda.syncthreads()
    step = 1
    while step < cuda.blockDim.x:
        if t % (2 * step) == 0:
            partial[t] += partial[t + step]
        step *= 2
        cuda.syncthreads()
    for col in range(t, x.shape[1], cuda.blockDim.x):
        out[row, col] = math.exp(x[row, col]) / partial[0]


@cuda.jit
def convolve(x, weights, out):
    window = cuda.shared.array(PADDED, float32)
    t = cuda.threadIdx.x
    i = cuda.grid(1)
    window[t + RADIUS] = x[i] if i < x.size else 0
    if t < RADIUS:
        window[t] = x[i - RADIUS] if i >= RADIUS else 0
        window[t + BLOCK + RADIUS] = x[i + BLOCK] if i + BLOCK < x.size else 0
    cuda.syncthreads()
    if i < out.size:
        total = float32(0)
        for k in range(2 * RADIUS + 1):
            total += weights[k] * window[t + k]
        out[i] = total


@cuda.jit
def bitonic(x, out):
    keys = cuda.shared.array(BLOCK, int32)
    t = cuda.threadIdx.x
    keys[t] = x[cuda.grid(1)]
    cuda.syncthreads()
    size = 2
    while size <= BLOCK:
        gap = size // 2
        while gap > 0:
            partner = t ^ gap
            if partner > t and (keys[t] > keys[partner]) == (t & size == 0):
                keys[t], keys[partner] = keys[partner], keys[t]
            cuda.syncthreads()
            gap //= 2
        size *= 2
    out[cuda.grid(1)] = keys[t]


@cuda.jit
def haversine(lat, lon, out):
    i = cuda.grid(1)
    if i < out.size:
        a = math.sin((lat[i] - 0.9) / 2) ** 2 + math.cos(0.9) * math.cos(lat[i]) * math.sin((lon[i] - 0.2) / 2) ** 2
        out[i] = 12742 * math.asin(math.sqrt(a))
