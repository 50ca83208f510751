#include "threads.h"

#include <ucontext.h>

#include <algorithm>
#include <memory>
#include <vector>

namespace stand_in {
namespace {

constexpr size_t kStackBytes = 256 * 1024;

enum class State { kReady, kAtMeeting, kAtBarrier, kReturned };

struct Thread {
  std::unique_ptr<char[]> stack{new char[kStackBytes]};
  ucontext_t context;
  Position position;
  State state;
  uintptr_t site;
  uint64_t value;
};

std::vector<std::unique_ptr<Thread>> threads;
Thread* running;
ucontext_t scheduler;
Meeting meeting;
BarrierCount barrier;

void Start() {
  const Launch& launch = *running->position.launch;
  launch.entry(launch.parameters);
  running->state = State::kReturned;
}

void Wait(State state, uint64_t value) {
  running->state = state;
  running->value = value;
  swapcontext(&running->context, &scheduler);
}

// Until each of the threads from `first` up to `end` has returned or waits at a barrier.
void RunWave(size_t first, size_t end) {
  do {
    uintptr_t earliest = UINTPTR_MAX;
    for (size_t i = first; i < end; ++i) {
      running = threads[i].get();
      if (running->state == State::kReady) swapcontext(&scheduler, &running->context);
      if (running->state == State::kAtMeeting) earliest = std::min(earliest, running->site);
    }
    meeting = {};
    for (size_t i = first; i < end; ++i) {
      Thread& thread = *threads[i];
      if (thread.state != State::kAtMeeting || thread.site != earliest) continue;
      meeting.active |= uint64_t{1} << (i - first);
      meeting.values[i - first] = thread.value;
      thread.state = State::kReady;
    }
  } while (meeting.active != 0);
}

void Prepare(Thread& thread, const Position& position) {
  thread.position = position;
  thread.state = State::kReady;
  getcontext(&thread.context);
  thread.context.uc_stack = {thread.stack.get(), 0, kStackBytes};
  thread.context.uc_link = &scheduler;
  makecontext(&thread.context, Start, 0);
}

void RunBlock(const Launch& launch, const Dim3& block) {
  const auto [width, height, depth] = launch.block;
  const uint32_t count = width * height * depth;
  while (threads.size() < count) threads.push_back(std::make_unique<Thread>());
  for (uint32_t i = 0; i < count; ++i) {
    const Dim3 thread = {i % width, i / width % height, i / width / height};
    Prepare(*threads[i], {&launch, block, thread, i % launch.wave_size});
  }
  do {
    for (uint32_t first = 0; first < count; first += launch.wave_size) {
      RunWave(first, std::min(first + launch.wave_size, count));
    }
    barrier = {};
    for (uint32_t i = 0; i < count; ++i) {
      if (threads[i]->state != State::kAtBarrier) continue;
      barrier.arrived += 1;
      barrier.true_predicates += threads[i]->value;
      threads[i]->state = State::kReady;
    }
  } while (barrier.arrived != 0);
}

}  // namespace

void Run(const Launch& launch) {
  for (uint32_t z = 0; z < launch.grid[2]; ++z) {
    for (uint32_t y = 0; y < launch.grid[1]; ++y) {
      for (uint32_t x = 0; x < launch.grid[0]; ++x) RunBlock(launch, {x, y, z});
    }
  }
}

const Position& Here() { return running->position; }

const Meeting& Meet(const void* site, uint64_t value) {
  running->site = reinterpret_cast<uintptr_t>(site);
  Wait(State::kAtMeeting, value);
  return meeting;
}

BarrierCount Barrier(bool predicate) {
  Wait(State::kAtBarrier, predicate);
  return barrier;
}

}  // namespace stand_in

extern "C" {

alignas(16) char stand_in_dynamic_shared[256 * 1024];

// Called before each jump back in a loop, so that no lane starts an iteration ahead of the others.
void stand_in_converge() { stand_in::Meet(__builtin_return_address(0), 0); }
}
