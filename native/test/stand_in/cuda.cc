// A stand-in for libcuda, defined against the declarations of NVIDIA's header, and the NVVM intrinsics.

#include <cuda.h>

#include <cstdio>
#include <cstring>

#include "gpu.h"

using namespace stand_in;

#define ENTER(needs, ...) \
  return static_cast<CUresult>(Enter(__func__, Needs::needs, [&]() -> int { return __VA_ARGS__; }))

namespace {

char contexts[kDevices];

void* Address(CUdeviceptr pointer) { return reinterpret_cast<void*>(pointer); }

template <typename Handle>
void** Out(Handle* handle) {
  return reinterpret_cast<void**>(handle);
}

// Device 0 is like an A100, and device 1 like a GTX 1080, which lacks some instructions.
int Attribute(int* value, CUdevice_attribute attribute, CUdevice device) {
  switch (attribute) {
    case CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_BLOCK:
    case CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_X:
    case CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_Y:
      *value = 1024;
      break;
    case CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_Z:
      *value = 64;
      break;
    case CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_X:
      *value = INT32_MAX;
      break;
    case CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_Y:
    case CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_Z:
      *value = 65535;
      break;
    case CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT:
      *value = 108;
      break;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR:
      *value = device == 0 ? 8 : 6;
      break;
    case CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR:
      *value = device == 0 ? 0 : 1;
      break;
    case CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN:
      *value = device == 0 ? 163 * 1024 : 0;
      break;
    default:
      return kInvalidValue;
  }
  return kSuccess;
}

void WriteLog(unsigned count, const CUjit_option* options, void** values) {
  char* log = nullptr;
  size_t bytes = 0;
  for (unsigned i = 0; i < count; ++i) {
    if (options[i] == CU_JIT_ERROR_LOG_BUFFER) log = static_cast<char*>(values[i]);
    if (options[i] == CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES) bytes = reinterpret_cast<size_t>(values[i]);
  }
  std::snprintf(log, bytes, "ptxas fatal: stand-in log");
}

int LoadPtx(CUmodule* module, const void* ptx) {
  const int status = LoadModule(Out(module), ptx, std::strlen(static_cast<const char*>(ptx)));
  return status == kSuccess ? AllowShared(*module, 48 * 1024) : status;
}

// As the PTX manual defines shfl.sync.
enum class Mode { kUp, kDown, kButterfly, kIndex };
uint32_t Shuffle(const void* site, Mode mode, uint32_t mask, uint32_t value, int b, int c) {
  const Meeting& meeting = Meet(site, value);
  const int lane = Here().lane, offset = b & 31, segment = c >> 8 & 31;
  const int bound = (lane & segment) | (c & 31 & ~segment);
  const int source = mode == Mode::kUp          ? lane - offset
                     : mode == Mode::kDown      ? lane + offset
                     : mode == Mode::kButterfly ? lane ^ offset
                                                : (lane & segment) | (offset & ~segment);
  if (mode == Mode::kUp ? source < bound : source > bound) return value;
  return (meeting.active & mask) >> source & 1 ? meeting.values[source] : 0xdeadbeef;
}

uint32_t LanesHolding(const Meeting& meeting, uint32_t mask, uint64_t value) {
  uint32_t lanes = 0;
  for (int lane = 0; lane < 32; ++lane) lanes |= uint32_t{meeting.values[lane] == value} << lane;
  return lanes & meeting.active & mask;
}

}  // namespace

#undef cuEventElapsedTime
#define SITE __builtin_return_address(0)

// clang-format off
extern "C" {

CUresult cuInit(unsigned flags) { ENTER(kNothing, Init(flags)); }
CUresult cuGetErrorString(CUresult error, const char** text) { *text = Describe(error); return CUDA_SUCCESS; }
CUresult cuDeviceGetCount(int* count) { ENTER(kInit, *count = kDevices, kSuccess); }
CUresult cuDeviceGet(CUdevice* device, int ordinal) { ENTER(kInit, *device = ordinal, kSuccess); }
CUresult cuDeviceGetName(char* name, int bytes, CUdevice device) {
  ENTER(kInit, std::snprintf(name, bytes, "Stand-in %d", device), kSuccess);
}
CUresult cuDeviceGetAttribute(int* value, CUdevice_attribute attribute, CUdevice device) {
  ENTER(kInit, Attribute(value, attribute, device));
}
CUresult cuDeviceTotalMem(size_t* bytes, CUdevice) { ENTER(kInit, *bytes = kMemoryBytes, kSuccess); }
CUresult cuDevicePrimaryCtxRetain(CUcontext* context, CUdevice device) {
  ENTER(kInit, *Out(context) = &contexts[device], kSuccess);
}
CUresult cuCtxSetCurrent(CUcontext context) { ENTER(kInit, Select(reinterpret_cast<char*>(context) - contexts)); }

CUresult cuMemAlloc(CUdeviceptr* address, size_t bytes) { ENTER(kDevice, Allocate(Out(address), bytes)); }
CUresult cuMemFree(CUdeviceptr address) { ENTER(kDevice, Free(Address(address))); }
CUresult cuMemHostRegister(void* host, size_t, unsigned) { ENTER(kDevice, Pin(host)); }
CUresult cuMemHostUnregister(void* host) { ENTER(kDevice, Unpin(host)); }
CUresult cuMemsetD8Async(CUdeviceptr device, unsigned char value, size_t bytes, CUstream stream) {
  ENTER(kDevice, Fill(Address(device), value, bytes, stream));
}
CUresult cuMemcpyHtoDAsync(CUdeviceptr device, const void* host, size_t bytes, CUstream stream) {
  ENTER(kDevice, Upload(Address(device), host, bytes, stream));
}
CUresult cuMemcpyDtoHAsync(void* host, CUdeviceptr device, size_t bytes, CUstream stream) {
  ENTER(kDevice, Download(host, Address(device), bytes, stream));
}

CUresult cuModuleLoadDataEx(CUmodule* module, const void* ptx, unsigned count, CUjit_option* options, void** values) {
  const int status = Enter(__func__, Needs::kDevice, [&] { return LoadPtx(module, ptx); });
  if (status != kSuccess) WriteLog(count, options, values);
  return static_cast<CUresult>(status);
}
CUresult cuModuleGetFunction(CUfunction* kernel, CUmodule module, const char* name) {
  ENTER(kDevice, FindKernel(Out(kernel), module, name));
}
CUresult cuModuleUnload(CUmodule module) { ENTER(kDevice, UnloadModule(module)); }
CUresult cuFuncGetAttribute(int* value, CUfunction_attribute attribute, CUfunction kernel) {
  ENTER(kDevice, attribute == CU_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK ? MaxThreads(value, kernel) : kInvalidValue);
}
CUresult cuFuncSetAttribute(CUfunction kernel, CUfunction_attribute attribute, int value) {
  ENTER(kDevice, attribute == CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES ? AllowShared(kernel, value) : kInvalidValue);
}

CUresult cuStreamCreate(CUstream* stream, unsigned) { ENTER(kDevice, CreateStream(Out(stream))); }
CUresult cuStreamSynchronize(CUstream stream) { ENTER(kDevice, Synchronize(stream)); }
CUresult cuStreamDestroy(CUstream stream) { ENTER(kDevice, DestroyStream(stream)); }
CUresult cuEventCreate(CUevent* event, unsigned) { ENTER(kDevice, CreateEvent(Out(event))); }
CUresult cuEventRecord(CUevent event, CUstream stream) { ENTER(kDevice, Record(event, stream)); }
CUresult cuEventElapsedTime(float* ms, CUevent start, CUevent end) { ENTER(kDevice, ElapsedTime(ms, start, end)); }
CUresult cuEventDestroy(CUevent event) { ENTER(kDevice, DestroyEvent(event)); }

CUresult cuLaunchKernel(CUfunction kernel, unsigned gx, unsigned gy, unsigned gz, unsigned bx, unsigned by, unsigned bz,
                        unsigned shared_bytes, CUstream stream, void** parameters, void** extra) {
  const Launch launch = {nullptr, nullptr, {gx, gy, gz}, {bx, by, bz}, 32};
  ENTER(kDevice, parameters ? kInvalidValue : Enqueue(kernel, launch, shared_bytes, stream, extra, CU_LAUNCH_PARAM_END));
}

#define AXES(name, value) \
  uint32_t nvvm_read_ptx_sreg_##name##_x() { return value[0]; } \
  uint32_t nvvm_read_ptx_sreg_##name##_y() { return value[1]; } \
  uint32_t nvvm_read_ptx_sreg_##name##_z() { return value[2]; }
AXES(tid, Here().thread)
AXES(ctaid, Here().block)
AXES(ntid, Here().launch->block)
AXES(nctaid, Here().launch->grid)
uint32_t nvvm_read_ptx_sreg_laneid() { return Here().lane; }

void nvvm_barrier0() { Barrier(false); }
uint32_t nvvm_barrier0_popc(int predicate) { return Barrier(predicate).true_predicates; }
uint32_t nvvm_barrier0_and(int predicate) { return Barrier(!predicate).true_predicates == 0; }
uint32_t nvvm_barrier0_or(int predicate) { return Barrier(predicate).true_predicates != 0; }
void nvvm_bar_warp_sync(uint32_t) { Meet(SITE, 0); }
void nvvm_membar_cta() {}
void nvvm_membar_gl() {}
void nvvm_membar_sys() {}

uint32_t nvvm_shfl_sync_up_i32(uint32_t mask, uint32_t a, int b, int c) { return Shuffle(SITE, Mode::kUp, mask, a, b, c); }
uint32_t nvvm_shfl_sync_down_i32(uint32_t mask, uint32_t a, int b, int c) { return Shuffle(SITE, Mode::kDown, mask, a, b, c); }
uint32_t nvvm_shfl_sync_bfly_i32(uint32_t mask, uint32_t a, int b, int c) { return Shuffle(SITE, Mode::kButterfly, mask, a, b, c); }
uint32_t nvvm_shfl_sync_idx_i32(uint32_t mask, uint32_t a, int b, int c) { return Shuffle(SITE, Mode::kIndex, mask, a, b, c); }
// An i1 arrives with rubbish in its upper bits.
uint32_t nvvm_vote_ballot_sync(uint32_t mask, uint32_t predicate) { return LanesHolding(Meet(SITE, predicate & 1), mask, 1); }
uint32_t nvvm_match_any_sync_i32(uint32_t mask, uint32_t value) { return LanesHolding(Meet(SITE, value), mask, value); }
uint32_t nvvm_match_any_sync_i64(uint32_t mask, uint64_t value) { return LanesHolding(Meet(SITE, value), mask, value); }
uint32_t nvvm_activemask() { return Meet(SITE, 0).active; }

}
// clang-format on
