// Enough of CUDA to run an exported kernel on the host: each thread of a block is a fiber, and blocks run in
// turn.
#pragma once
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>

#include <algorithm>
#include <functional>
#include <vector>

#define __global__
#define __device__
#define __constant__ const
#define __shared__ static

struct dim3 {
  unsigned x, y, z;
};
inline dim3 threadIdx, blockIdx, blockDim, gridDim;
alignas(16) inline unsigned char dynamic_shared[48 * 1024];
using std::max, std::min;

namespace host {

enum class State { kReady, kAtBarrier, kInWarp, kDone };

struct Thread {
  ucontext_t context;
  std::vector<char> stack = std::vector<char>(256 * 1024);
  State state = State::kReady;
  unsigned mask = 0;
  unsigned long long offered = 0;
  // What the threads that it met offered, by lane; at a barrier, how many offered 0 and 1.
  unsigned long long seen[32];
  unsigned present = 0;
};

inline ucontext_t scheduler;
inline std::vector<Thread> threads;
inline size_t current;
inline std::function<void()> kernel;

inline Thread& Wait(State state, unsigned mask, unsigned long long offered) {
  Thread& self = threads[current];
  self.state = state;
  self.mask = mask;
  self.offered = offered;
  swapcontext(&self.context, &scheduler);
  return self;
}

inline bool ReleaseWarp(size_t member) {
  const size_t first = member / 32 * 32;
  Thread& lead = threads[member];
  lead.present = 0;
  for (size_t lane = 0; lane < 32 && first + lane < threads.size(); lane++) {
    const Thread& other = threads[first + lane];
    if (!(lead.mask >> lane & 1) || other.state == State::kDone) continue;
    if (other.state != State::kInWarp) return false;
    lead.present |= 1u << lane;
    lead.seen[lane] = other.offered;
  }
  for (size_t lane = 0; lane < 32; lane++) {
    if (!(lead.present >> lane & 1)) continue;
    Thread& other = threads[first + lane];
    memmove(other.seen, lead.seen, sizeof lead.seen);
    other.present = lead.present;
    other.state = State::kReady;
  }
  return true;
}

inline bool Release() {
  for (size_t i = 0; i < threads.size(); i++) {
    if (threads[i].state == State::kInWarp && ReleaseWarp(i)) return true;
  }
  unsigned long long counts[2] = {};
  for (const Thread& thread : threads) {
    if (thread.state == State::kInWarp) abort();
    if (thread.state == State::kAtBarrier) counts[thread.offered]++;
  }
  for (Thread& thread : threads) {
    memcpy(thread.seen, counts, sizeof counts);
    if (thread.state == State::kAtBarrier) thread.state = State::kReady;
  }
  return counts[0] + counts[1] > 0;
}

inline dim3 Position(size_t number, dim3 size) {
  return {unsigned(number % size.x), unsigned(number / size.x % size.y), unsigned(number / size.x / size.y)};
}

inline void Launch(dim3 grid, dim3 block, std::function<void()> body) {
  gridDim = grid;
  blockDim = block;
  kernel = body;
  threads.resize(block.x * block.y * block.z);
  for (size_t number = 0; number < grid.x * grid.y * grid.z; number++) {
    blockIdx = Position(number, grid);
    for (Thread& thread : threads) {
      getcontext(&thread.context);
      thread.context.uc_stack = {thread.stack.data(), 0, thread.stack.size()};
      makecontext(
          &thread.context, +[] { kernel(), Wait(State::kDone, 0, 0); }, 0);
      thread.state = State::kReady;
    }
    do {
      for (current = 0; current < threads.size(); current++) {
        threadIdx = Position(current, block);
        if (threads[current].state == State::kReady) swapcontext(&scheduler, &threads[current].context);
      }
    } while (Release());
  }
}

template <typename To, typename From>
To Bits(From value) {
  To bits{};
  memcpy(&bits, &value, min(sizeof(To), sizeof(From)));
  return bits;
}

template <typename T>
T Shuffle(unsigned mask, T value, unsigned lane) {
  const Thread& self = Wait(State::kInWarp, mask, Bits<unsigned long long>(value));
  return lane < 32 && self.present >> lane & 1 ? Bits<T>(self.seen[lane]) : value;
}

inline unsigned LanesWith(unsigned mask, unsigned long long value, unsigned long long wanted) {
  const Thread& self = Wait(State::kInWarp, mask, value);
  unsigned lanes = 0;
  for (int lane = 0; lane < 32; lane++) lanes |= unsigned(self.seen[lane] == wanted) << lane;
  return lanes & self.present;
}

inline unsigned Lane() { return current % 32; }
inline bool IsEveryone(unsigned lanes) { return lanes == threads[current].present; }

template <typename T>
T Exchange(T* address, T value) {
  std::swap(*address, value);
  return value;
}

}  // namespace host

// clang-format off
inline void __syncthreads() { host::Wait(host::State::kAtBarrier, 0, 0); }
inline int __syncthreads_count(bool vote) { return host::Wait(host::State::kAtBarrier, 0, vote).seen[1]; }
inline int __syncthreads_or(bool vote) { return __syncthreads_count(vote); }
inline int __syncthreads_and(bool vote) { return !__syncthreads_count(!vote); }
inline void __syncwarp(unsigned mask) { host::Wait(host::State::kInWarp, mask, 0); }
// Destructors would free the stack that this runs on.
inline void __trap() {
 fflush(stdout);
 _Exit(3);
}

template <typename T> T __shfl_sync(unsigned mask, T x, int lane) { return host::Shuffle(mask, x, lane & 31); }
template <typename T> T __shfl_up_sync(unsigned mask, T x, int by) { return host::Shuffle(mask, x, host::Lane() - by); }
template <typename T> T __shfl_down_sync(unsigned mask, T x, int by) { return host::Shuffle(mask, x, host::Lane() + by); }
template <typename T> T __shfl_xor_sync(unsigned mask, T x, int by) { return host::Shuffle(mask, x, host::Lane() ^ by); }
inline unsigned __ballot_sync(unsigned mask, bool vote) { return host::LanesWith(mask, vote, 1); }
inline int __any_sync(unsigned mask, bool vote) { return __ballot_sync(mask, vote) != 0; }
inline int __all_sync(unsigned mask, bool vote) { return !__any_sync(mask, !vote); }
inline unsigned __match_any_sync(unsigned mask, unsigned long long x) { return host::LanesWith(mask, x, x); }
inline int __uni_sync(unsigned mask, bool vote) { return host::IsEveryone(__match_any_sync(mask, vote)); }
inline unsigned __match_all_sync(unsigned mask, unsigned long long x, int* same) {
  return (*same = host::IsEveryone(__match_any_sync(mask, x))) ? mask : 0;
}

inline int atomicAdd(int* at, int x) { return host::Exchange(at, int(unsigned(*at) + x)); }
template <typename T> T atomicAdd(T* at, T x) { return host::Exchange(at, *at + x); }
template <typename T> T atomicSub(T* at, T x) { return host::Exchange(at, *at - x); }
template <typename T> T atomicMin(T* at, T x) { return host::Exchange(at, min(*at, x)); }
template <typename T> T atomicMax(T* at, T x) { return host::Exchange(at, max(*at, x)); }
template <typename T> T atomicAnd(T* at, T x) { return host::Exchange(at, *at & x); }
template <typename T> T atomicOr(T* at, T x) { return host::Exchange(at, *at | x); }
template <typename T> T atomicXor(T* at, T x) { return host::Exchange(at, *at ^ x); }
template <typename T> T atomicExch(T* at, T x) { return host::Exchange(at, x); }
template <typename T> T atomicInc(T* at, T x) { return host::Exchange(at, *at >= x ? 0 : *at + 1); }
template <typename T> T atomicDec(T* at, T x) { return host::Exchange(at, *at == 0 || *at > x ? x : *at - 1); }
template <typename T> T atomicCAS(T* at, T old, T x) { return host::Exchange(at, *at == old ? x : *at); }

inline int __float_as_int(float x) { return host::Bits<int>(x); }
inline unsigned __float_as_uint(float x) { return host::Bits<unsigned>(x); }
inline float __int_as_float(int x) { return host::Bits<float>(x); }
inline float __uint_as_float(unsigned x) { return host::Bits<float>(x); }
inline long long __double_as_longlong(double x) { return host::Bits<long long>(x); }
inline double __longlong_as_double(long long x) { return host::Bits<double>(x); }

inline int __popcll(unsigned long long x) { return __builtin_popcountll(x); }
inline int __clzll(long long x) { return x ? __builtin_clzll(x) : 64; }
inline int __ffsll(long long x) { return __builtin_ffsll(x); }
inline unsigned long long __brevll(unsigned long long x, int bits = 64) {
  return bits ? (x & 1) << (bits - 1) | __brevll(x >> 1, bits - 1) : 0;
}
inline int __popc(unsigned x) { return __popcll(x); }
inline int __clz(int x) { return __clzll(unsigned(x)) - 32; }
inline int __ffs(int x) { return __builtin_ffs(x); }
inline unsigned __brev(unsigned x) { return __brevll(x, 32); }
// clang-format on
