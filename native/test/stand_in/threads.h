#pragma once

// Runs a kernel's threads on the host, one block at a time, each thread on a stack of its own.

#include <array>
#include <cstdint>

namespace stand_in {

using Dim3 = std::array<uint32_t, 3>;
using Entry = void (*)(const void* parameters);

struct Launch {
  Entry entry;
  const void* parameters;
  Dim3 grid;
  Dim3 block;
  uint32_t wave_size;
};

struct Position {
  const Launch* launch;
  Dim3 block;
  Dim3 thread;
  uint32_t lane;
};

// What the lanes that reached one instruction together brought to it.
struct Meeting {
  uint64_t active;
  std::array<uint64_t, 64> values;
};

struct BarrierCount {
  uint32_t arrived;
  uint32_t true_predicates;
};

void Run(const Launch& launch);

// The rest is for the running thread.
const Position& Here();
// Of the lanes of a wave, those that wait at the earliest `site` go on first, as they would in lockstep.
const Meeting& Meet(const void* site, uint64_t value);
// Waits for every thread of the block that has not returned.
BarrierCount Barrier(bool predicate);

}  // namespace stand_in
