#include "gpu.h"

#include <dlfcn.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace stand_in {
namespace {

using Clock = std::chrono::steady_clock;
using Stream = std::vector<std::function<void()>>;
using Event = std::optional<Clock::time_point>;

// A module holds one kernel, and one handle stands for both.
struct Module {
  void* library;
  unsigned allowed_shared_bytes;
};

std::mutex lock;
bool initialized = false;
thread_local int current_device = -1;

// Objects of one kind, each of which belongs to the device that was current when it was made.
template <typename Object>
class Handles {
 public:
  int Create(void** handle, Object object = {}) {
    auto made = std::make_unique<Object>(std::move(object));
    *handle = made.get();
    objects_[{current_device, *handle}] = std::move(made);
    return kSuccess;
  }
  Object* Find(void* handle) {
    const auto found = objects_.find({current_device, handle});
    return found == objects_.end() ? nullptr : found->second.get();
  }
  int Destroy(void* handle) { return objects_.erase({current_device, handle}) ? kSuccess : kInvalidHandle; }
  size_t size() const { return objects_.size(); }

 private:
  std::map<std::pair<int, void*>, std::unique_ptr<Object>> objects_;
};

Handles<Stream> streams;
Handles<Event> events;
Handles<Module> modules;
std::map<const char*, size_t> allocations;
std::set<void*> pinned;

std::string InFolder(const std::string& name) {
  return std::string(std::getenv("STAND_IN_FOLDER")) + "/" + name;
}

bool IsAllocated(const void* address, size_t bytes) {
  const auto* start = static_cast<const char*>(address);
  auto after = allocations.upper_bound(start);
  if (after == allocations.begin()) return false;
  const auto [base, size] = *--after;
  return start + bytes <= base + size;
}

int Defer(void* stream, std::function<void()> work) {
  Stream* found = streams.Find(stream);
  if (found == nullptr) return kInvalidHandle;
  found->push_back(std::move(work));
  return kSuccess;
}

int InjectedFailure(const char* function) {
  const char* wish = std::getenv("STAND_IN_FAIL");
  const std::string prefix = std::string(function) + ":";
  return wish != nullptr && std::string(wish).rfind(prefix, 0) == 0 ? std::atoi(wish + prefix.size())
                                                                    : kSuccess;
}

// FNV-1a, as the tests compute it.
uint32_t Hash(const void* data, size_t bytes) {
  uint32_t hash = 2166136261u;
  for (size_t i = 0; i < bytes; ++i) hash = (hash ^ static_cast<const uint8_t*>(data)[i]) * 16777619u;
  return hash;
}

template <typename Value>
const Value* Symbol(const Module& module, const char* name) {
  return static_cast<const Value*>(dlsym(module.library, name));
}

}  // namespace

int Enter(const char* function, Needs needs, const std::function<int()>& body) {
  const std::lock_guard<std::mutex> guard(lock);
  int status = InjectedFailure(function);
  if (status == kSuccess && needs != Needs::kNothing && !initialized) status = kNotInitialized;
  if (status == kSuccess && needs == Needs::kDevice && current_device < 0) status = kInvalidContext;
  if (status == kSuccess) status = body();
  if (FILE* log = std::fopen(InFolder("calls.log").c_str(), "a")) {
    const size_t live = streams.size() + events.size() + modules.size() + allocations.size() + pinned.size();
    std::fprintf(log, "%s %d %zu\n", function, status, live);
    std::fclose(log);
  }
  return status;
}

const char* Describe(int status) { return status == kOutOfMemory ? "out of memory" : "stand-in error"; }

int Init(unsigned flags) {
  initialized = flags == 0;
  return initialized ? kSuccess : kInvalidValue;
}

int Select(int device) {
  if (device < 0 || device >= kDevices) return kInvalidDevice;
  current_device = device;
  return kSuccess;
}

int Allocate(void** address, size_t bytes) {
  if (bytes == 0) return kInvalidValue;
  if (bytes > kMemoryBytes) return kOutOfMemory;
  *address = std::memset(std::malloc(bytes), 0xcd, bytes);
  allocations[static_cast<char*>(*address)] = bytes;
  return kSuccess;
}

int Free(void* address) {
  if (allocations.erase(static_cast<char*>(address)) == 0) return kInvalidValue;
  std::free(address);
  return kSuccess;
}

int Pin(void* host) { return pinned.insert(host).second ? kSuccess : kInvalidValue; }
int Unpin(void* host) { return pinned.erase(host) ? kSuccess : kInvalidValue; }

int Fill(void* device, uint8_t value, size_t bytes, void* stream) {
  return IsAllocated(device, bytes) ? Defer(stream, [=] { std::memset(device, value, bytes); })
                                    : kInvalidValue;
}

int Upload(void* device, const void* host, size_t bytes, void* stream) {
  return IsAllocated(device, bytes) ? Defer(stream, [=] { std::memcpy(device, host, bytes); })
                                    : kInvalidValue;
}

int Download(void* host, const void* device, size_t bytes, void* stream) {
  return IsAllocated(device, bytes) ? Defer(stream, [=] { std::memcpy(host, device, bytes); })
                                    : kInvalidValue;
}

int CreateStream(void** stream) { return streams.Create(stream); }
int DestroyStream(void* stream) { return streams.Destroy(stream); }

int Synchronize(void* stream) {
  Stream* found = streams.Find(stream);
  if (found == nullptr) return kInvalidHandle;
  for (const auto& work : *found) work();
  found->clear();
  return kSuccess;
}

int CreateEvent(void** event) { return events.Create(event); }
int DestroyEvent(void* event) { return events.Destroy(event); }

int Record(void* event, void* stream) {
  Event* found = events.Find(event);
  if (found == nullptr) return kInvalidHandle;
  found->reset();
  return Defer(stream, [found] { *found = Clock::now(); });
}

int ElapsedTime(float* milliseconds, void* start, void* end) {
  const Event* from = events.Find(start);
  const Event* to = events.Find(end);
  if (from == nullptr || to == nullptr) return kInvalidHandle;
  if (!*from || !*to) return kNotReady;
  *milliseconds = std::chrono::duration<float, std::milli>(**to - **from).count();
  return kSuccess;
}

int LoadModule(void** module, const void* image, size_t bytes) {
  void* library = dlopen(InFolder(std::to_string(Hash(image, bytes)) + ".so").c_str(), RTLD_NOW);
  if (library == nullptr) {
    std::fprintf(stderr, "%s\n", dlerror());
    return kInvalidImage;
  }
  return modules.Create(module, {library, 0});
}

int FindKernel(void** kernel, void* module, const char* name) {
  const Module* found = modules.Find(module);
  if (found == nullptr) return kInvalidHandle;
  *kernel = module;
  return std::strcmp(Symbol<char>(*found, "stand_in_name"), name) == 0 ? kSuccess : kNotFound;
}

int MaxThreads(int* threads, void* kernel) {
  const char* wish = std::getenv("STAND_IN_MAX_THREADS");
  *threads = wish == nullptr ? 1024 : std::atoi(wish);
  return modules.Find(kernel) == nullptr ? kInvalidHandle : kSuccess;
}

int AllowShared(void* kernel, unsigned bytes) {
  Module* found = modules.Find(kernel);
  if (found == nullptr) return kInvalidHandle;
  found->allowed_shared_bytes = bytes;
  return kSuccess;
}

int UnloadModule(void* module) {
  if (const Module* found = modules.Find(module)) dlclose(found->library);
  return modules.Destroy(module);
}

int Enqueue(void* kernel, Launch launch, unsigned shared_bytes, void* stream, void** extra, void* end) {
  const Module* module = modules.Find(kernel);
  if (module == nullptr) return kInvalidHandle;
  const char* buffer = nullptr;
  size_t bytes = 0;
  for (; extra != nullptr && *extra != end; extra += 2) {
    const auto key = reinterpret_cast<uintptr_t>(extra[0]);
    if (key != 1 && key != 2) return kInvalidValue;
    if (key == 1) buffer = static_cast<const char*>(extra[1]);
    if (key == 2) bytes = *static_cast<const size_t*>(extra[1]);
  }
  if (bytes != *Symbol<uint32_t>(*module, "stand_in_parameter_bytes")) return kInvalidValue;
  if (shared_bytes > module->allowed_shared_bytes) return kInvalidValue;
  launch.entry = reinterpret_cast<Entry>(dlsym(module->library, "stand_in_entry"));
  return Defer(stream, [launch, parameters = std::vector<char>(buffer, buffer + bytes)]() mutable {
    launch.parameters = parameters.data();
    Run(launch);
  });
}

}  // namespace stand_in
