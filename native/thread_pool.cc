#include "thread_pool.h"

#include <algorithm>
#include <new>
#include <thread>

namespace warploom {
namespace {

using Clock = std::chrono::steady_clock;

// Waking a sleeping thread costs more than many launches take, so an idle one first looks out for this long.
constexpr auto kLookout = std::chrono::microseconds(300);
// A chunk is this fraction of a thread's share of the blocks that are left: long runs first, short ones last.
constexpr uint64_t kChunksPerShare = 8;

double MillisecondsSince(Clock::time_point start) {
  return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

// The calling thread's memory for shared arrays, local arrays and values that cross barriers.
void* Scratch(size_t bytes) {
  struct alignas(64) Line {
    char bytes[64];
  };
  thread_local std::unique_ptr<Line[]> lines;
  thread_local size_t count = 0;
  size_t needed = bytes / sizeof(Line) + 1;
  if (needed > count) {
    lines.reset(new (std::nothrow) Line[needed]());
    count = lines ? needed : 0;
  }
  return lines.get();
}

}  // namespace

Outcome RunOnCaller(const Launch& launch) {
  void* scratch = Scratch(launch.scratch_bytes);
  if (!scratch) return {0, true};
  Clock::time_point start = Clock::now();
  launch.function(launch.arguments, launch.report, scratch, 0, launch.blocks, 0);
  return {MillisecondsSince(start), false};
}

struct ThreadPool::Job {
  Launch launch;
  uint32_t threads;
  std::function<void(Outcome)> done;
  std::atomic<uint64_t> next_block = 0;
  std::atomic<bool> out_of_memory = false;
  // Guarded by the pool's mutex.
  uint32_t joined = 0;
  uint32_t left = 0;
  Clock::time_point start;

  void Run(uint32_t worker) {
    void* scratch = Scratch(launch.scratch_bytes);
    if (!scratch) {
      out_of_memory = true;
      return;
    }
    uint64_t first = next_block.load();
    while (first < launch.blocks) {
      uint64_t end = first + std::max<uint64_t>(1, (launch.blocks - first) / (threads * kChunksPerShare));
      if (!next_block.compare_exchange_weak(first, end)) continue;
      if (launch.function(launch.arguments, launch.report, scratch, first, end, worker) != 0) return;
      first = next_block.load();
    }
  }
};

ThreadPool& ThreadPool::Shared() {
  static auto& pool = *new ThreadPool();
  return pool;
}

void ThreadPool::Submit(const Launch& launch, uint32_t threads, std::function<void(Outcome)> done) {
  auto job = std::make_shared<Job>();
  job->launch = launch;
  job->threads = static_cast<uint32_t>(std::max<uint64_t>(1, std::min<uint64_t>(launch.blocks, threads)));
  job->done = std::move(done);
  {
    std::lock_guard lock(mutex_);
    for (; threads_ < threads; threads_++) std::thread(&ThreadPool::Work, this).detach();
    open_.push_back(job);
    submitted_++;
  }
  for (uint32_t count = 0; count < job->threads; count++) wake_.notify_one();
}

void ThreadPool::Work() {
  for (;;) {
    uint32_t worker = 0;
    std::shared_ptr<Job> job = Join(&worker);
    job->Run(worker);
    Leave(job);
  }
}

std::shared_ptr<ThreadPool::Job> ThreadPool::Join(uint32_t* worker) {
  std::unique_lock lock(mutex_);
  if (open_.empty()) {
    uint64_t seen = submitted_;
    lock.unlock();
    Clock::time_point limit = Clock::now() + kLookout;
    while (submitted_ == seen && Clock::now() < limit) std::this_thread::yield();
    lock.lock();
  }
  wake_.wait(lock, [this] { return !open_.empty(); });
  std::shared_ptr<Job> job = open_.front();
  *worker = job->joined++;
  if (*worker == 0) job->start = Clock::now();
  if (job->joined == job->threads) open_.pop_front();
  return job;
}

void ThreadPool::Leave(const std::shared_ptr<Job>& job) {
  std::unique_lock lock(mutex_);
  // A thread leaves when there is nothing more to start, so no other should join.
  if (!open_.empty() && open_.front() == job) open_.pop_front();
  if (++job->left < job->joined) return;
  lock.unlock();
  job->done({MillisecondsSince(job->start), job->out_of_memory});
}

}  // namespace warploom
