#pragma once

// A strict imitation of a GPU driver, shared by the CUDA and the HIP stand-in. Work in a stream is done only
// when the stream is synchronised, new memory holds rubbish, and every handle and address is checked.
//
// STAND_IN_FOLDER names the folder of the kernels that the tests have compiled for the host, and of
// calls.log. STAND_IN_FAIL=function:status makes one function fail.

#include <cstddef>
#include <cstdint>
#include <functional>

#include "threads.h"

namespace stand_in {

// The statuses on which CUDA and HIP agree.
enum Status {
  kSuccess = 0,
  kInvalidValue = 1,
  kOutOfMemory = 2,
  kNotInitialized = 3,
  kInvalidDevice = 101,
  kInvalidImage = 200,
  kInvalidContext = 201,
  kInvalidHandle = 400,
  kNotFound = 500,
  kNotReady = 600,
};

constexpr int kDevices = 2;
constexpr size_t kMemoryBytes = size_t{1} << 30;

enum class Needs { kNothing, kInit, kDevice };

// Logs the call, and runs `body` under the driver's lock unless the call must fail.
int Enter(const char* function, Needs needs, const std::function<int()>& body);
const char* Describe(int status);

int Init(unsigned flags);
int Select(int device);
int Allocate(void** address, size_t bytes);
int Free(void* address);
int Pin(void* host);
int Unpin(void* host);
int Fill(void* device, uint8_t value, size_t bytes, void* stream);
int Upload(void* device, const void* host, size_t bytes, void* stream);
int Download(void* host, const void* device, size_t bytes, void* stream);
int CreateStream(void** stream);
int Synchronize(void* stream);
int DestroyStream(void* stream);
int CreateEvent(void** event);
int Record(void* event, void* stream);
int ElapsedTime(float* milliseconds, void* start, void* end);
int DestroyEvent(void* event);
int LoadModule(void** module, const void* image, size_t bytes);
int FindKernel(void** kernel, void* module, const char* name);
int MaxThreads(int* threads, void* kernel);
int AllowShared(void* kernel, unsigned bytes);
int UnloadModule(void* module);
// `extra` is the list that both launch functions take, and `end` what closes it.
int Enqueue(void* kernel, Launch launch, unsigned shared_bytes, void* stream, void** extra, void* end);

}  // namespace stand_in
