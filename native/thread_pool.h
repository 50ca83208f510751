// Runs the blocks of a launch: on persistent threads, which take them in chunks, or on the caller.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>

namespace warploom {

// Runs blocks [first, end). Anything but 0 asks for no more blocks; the reason is in the report.
using KernelFunction = int32_t(const void* arguments, void* report, void* scratch, uint64_t first,
                               uint64_t end, uint32_t worker);

struct Launch {
  KernelFunction* function;
  const void* arguments;
  void* report;
  uint64_t blocks;
  size_t scratch_bytes;
};

struct Outcome {
  double milliseconds;
  bool out_of_memory;
};

Outcome RunOnCaller(const Launch& launch);

class ThreadPool {
 public:
  // The pool lasts as long as the process, so that exiting never waits for a kernel.
  static ThreadPool& Shared();

  // Launches start in order. `done` is called on the last of at most `threads` threads to leave.
  void Submit(const Launch& launch, uint32_t threads, std::function<void(Outcome)> done);

 private:
  struct Job;

  void Work();
  std::shared_ptr<Job> Join(uint32_t* worker);
  void Leave(const std::shared_ptr<Job>& job);

  std::mutex mutex_;
  std::condition_variable wake_;
  // The jobs that can use another thread.
  std::deque<std::shared_ptr<Job>> open_;
  std::atomic<uint64_t> submitted_ = 0;
  uint32_t threads_ = 0;
};

}  // namespace warploom
