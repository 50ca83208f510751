// The kernels of kernels.py as an OpenCL user writes them. Each array is followed by its extents.
#define RADIUS 8
#define BLOCK 128

kernel void spmv(global const int *starts, int n0, global const int *columns, int n1, global const double *values, int n2,
                 global const double *x, int n3, global double *out, int n) {
  int row = get_global_id(0);
  if (row >= n) return;
  double total = 0;
  for (int k = starts[row]; k < starts[row + 1]; k++) total += values[k] * x[columns[k]];
  out[row] = total;
}

kernel void blur(global const uchar *image, int h, int w, int channels, global uchar *out, int oh, int ow, int oc) {
  int row = get_global_id(0), col = get_global_id(1);
  if (row >= h || col >= w) return;
  for (int channel = 0; channel < channels; channel++) {
    int total = 0;
    for (int i = -2; i < 3; i++)
      for (int j = -2; j < 3; j++) total += image[(clamp(row + i, 0, h - 1) * w + clamp(col + j, 0, w - 1)) * channels + channel];
    out[(row * w + col) * channels + channel] = total / 25;
  }
}

kernel void naive_matmul(global const double *a, int m, int depth, global const double *b, int bh, int n, global double *out, int oh, int ow) {
  int i = get_global_id(0), j = get_global_id(1);
  if (i >= m || j >= n) return;
  double total = 0;
  for (int k = 0; k < depth; k++) total += a[i * depth + k] * b[k * n + j];
  out[i * n + j] = total;
}

kernel void collatz(global int *out, int count) {
  int i = get_global_id(0), steps = 0;
  if (i >= count) return;
  for (long n = i + 1; n != 1; steps++) n = n % 2 == 0 ? n / 2 : 3 * n + 1;
  out[i] = steps;
}

typedef struct { double x, y, z, vx, vy, vz; float mass; int kind; } Particle;

kernel void energy(global const Particle *particles, int n, global double *out, int count) {
  int i = get_global_id(0);
  if (i >= n) return;
  Particle p = particles[i];
  out[i] = 0.5 * p.mass * (p.vx * p.vx + p.vy * p.vy + p.vz * p.vz) - p.mass / sqrt(p.x * p.x + p.y * p.y + p.z * p.z);
}

kernel void life(global const uchar *cells, int h, int w, global uchar *out, int oh, int ow) {
  int x = get_global_id(0), y = get_global_id(1), around = 0;
  if (x >= w || y >= h) return;
  for (int dy = -1; dy < 2; dy++)
    for (int dx = -1; dx < 2; dx++)
      if (dx || dy) around += cells[(y + dy + h) % h * w + (x + dx + w) % w];
  out[y * w + x] = around == 3 || (around == 2 && cells[y * w + x] == 1);
}

kernel void nearest(global const float *points, int n, int axes, global const float *centres, int count, int ca, global int *out, int on) {
  int i = get_global_id(0);
  if (i >= n) return;
  float best = INFINITY;
  for (int c = 0; c < count; c++) {
    float distance = 0;
    for (int axis = 0; axis < axes; axis++) {
      float difference = points[i * axes + axis] - centres[c * axes + axis];
      distance += difference * difference;
    }
    if (distance < best) best = distance, out[i] = c;
  }
}

kernel void row_mean(global const float *a, int h, int w, global float *out, int n) {
  int row = get_global_id(0);
  if (row >= h) return;
  float total = 0;
  for (int col = 0; col < w; col++) total += a[row * w + col];
  out[row] = total / w;
}

kernel void bin_counts(global const double *x, int n, double low, double high, global int *out, int bins) {
  double width = (high - low) / bins;
  for (int i = get_global_id(0); i < n; i += get_global_size(0)) {
    int place = (x[i] - low) / width;
    if (place >= 0 && place < bins) atomic_inc(&out[place]);
  }
}

kernel void search(global const float *table, int size, global const float *keys, int n, global int *out, int count) {
  int i = get_global_id(0), low = 0, high = size;
  if (i >= n) return;
  while (low < high) {
    int middle = (low + high) / 2;
    if (table[middle] < keys[i]) low = middle + 1;
    else high = middle;
  }
  out[i] = low;
}

kernel void darts(int throws, global int *out, int n) {
  int i = get_global_id(0), hits = 0;
  if (i >= n) return;
  uint state = i * 747796405u + 1;
  for (int k = 0; k < throws; k++) {
    state = state * 1664525 + 1013904223;
    float x = state >> 20;
    state = state * 1664525 + 1013904223;
    float y = state >> 20;
    hits += x * x + y * y < 16000000;
  }
  out[i] = hits;
}

kernel void laplace3d(global const double *u, int d, int h, int w, global double *out, int od, int oh, int ow) {
  int i = get_global_id(0), j = get_global_id(1), k = get_global_id(2), at = (i * h + j) * w + k;
  if (i < 1 || i >= d - 1 || j < 1 || j >= h - 1 || k < 1 || k >= w - 1) return;
  out[at] = u[at - h * w] + u[at + h * w] + u[at - w] + u[at + w] + u[at - 1] + u[at + 1] - 6 * u[at];
}

kernel void softmax(global const float *x, int h, int w, global float *out, int oh, int ow) {
  local float partial[BLOCK];
  int row = get_group_id(0), t = get_local_id(0);
  float total = 0;
  for (int col = t; col < w; col += BLOCK) total += exp(x[row * w + col]);
  partial[t] = total;
  barrier(CLK_LOCAL_MEM_FENCE);
  for (int step = 1; step < BLOCK; step *= 2) {
    if (t % (2 * step) == 0) partial[t] += partial[t + step];
    barrier(CLK_LOCAL_MEM_FENCE);
  }
  for (int col = t; col < w; col += BLOCK) out[row * w + col] = exp(x[row * w + col]) / partial[0];
}

kernel void convolve(global const float *x, int n, global const float *weights, int taps, global float *out, int count) {
  local float window[BLOCK + 2 * RADIUS];
  int t = get_local_id(0), i = get_global_id(0);
  window[t + RADIUS] = i < n ? x[i] : 0;
  if (t < RADIUS) {
    window[t] = i >= RADIUS ? x[i - RADIUS] : 0;
    window[t + BLOCK + RADIUS] = i + BLOCK < n ? x[i + BLOCK] : 0;
  }
  barrier(CLK_LOCAL_MEM_FENCE);
  if (i >= n) return;
  float total = 0;
  for (int k = 0; k < 2 * RADIUS + 1; k++) total += weights[k] * window[t + k];
  out[i] = total;
}

kernel void bitonic(global const int *x, int n, global int *out, int count) {
  local int keys[BLOCK];
  int t = get_local_id(0);
  keys[t] = x[get_global_id(0)];
  barrier(CLK_LOCAL_MEM_FENCE);
  for (int size = 2; size <= BLOCK; size *= 2)
    for (int gap = size / 2; gap > 0; gap /= 2) {
      int partner = t ^ gap;
      if (partner > t && (keys[t] > keys[partner]) == ((t & size) == 0)) {
        int kept = keys[t];
        keys[t] = keys[partner];
        keys[partner] = kept;
      }
      barrier(CLK_LOCAL_MEM_FENCE);
    }
  out[get_global_id(0)] = keys[t];
}

kernel void haversine(global const double *lat, int n0, global const double *lon, int n1, global double *out, int n) {
  int i = get_global_id(0);
  if (i >= n) return;
  double north = sin((lat[i] - 0.9) / 2), east = sin((lon[i] - 0.2) / 2);
  out[i] = 12742 * asin(sqrt(north * north + cos(0.9) * cos(lat[i]) * east * east));
}
