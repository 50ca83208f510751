// A stand-in for libamdhip64, defined against the declarations of AMD's header, and the AMDGCN intrinsics.

#define __HIP_PLATFORM_AMD__
#include <elf.h>
#include <hip/hip_runtime_api.h>

#include <cstdio>
#include <cstring>

#include "gpu.h"

using namespace stand_in;

#define ENTER(needs, ...) \
  return static_cast<hipError_t>(Enter(__func__, Needs::needs, [&]() -> int { return __VA_ARGS__; }))

namespace {

constexpr unsigned kSharedBytes = 64 * 1024;
// One GPU with waves of 64 lanes, and one with waves of 32.
constexpr const char* kArchitectures[kDevices] = {"gfx90a:sramecc+:xnack-", "gfx1030"};
thread_local uint32_t wave_size;

template <typename Handle>
void** Out(Handle* handle) {
  return reinterpret_cast<void**>(handle);
}

int Properties(hipDeviceProp_t& properties, int device) {
  std::snprintf(properties.name, sizeof properties.name, "Stand-in %d", device);
  std::strcpy(properties.gcnArchName, kArchitectures[device]);
  properties.totalGlobalMem = kMemoryBytes;
  properties.sharedMemPerBlock = kSharedBytes;
  properties.multiProcessorCount = 104;
  properties.maxThreadsPerBlock = 1024;
  for (int& extent : properties.maxThreadsDim) extent = 1024;
  for (int& extent : properties.maxGridSize) extent = INT32_MAX;
  return kSuccess;
}

// HIP is given no length: it finds the end of the image from its section table.
int LoadCodeObject(hipModule_t* module, const void* image) {
  Elf64_Ehdr header;
  std::memcpy(&header, image, sizeof header);
  if (header.e_machine != EM_AMDGPU || header.e_type != ET_DYN) return kInvalidImage;
  const int status = LoadModule(Out(module), image, header.e_shoff + header.e_shnum * header.e_shentsize);
  return status == kSuccess ? AllowShared(*module, kSharedBytes) : status;
}

uint64_t Ballot(const Meeting& meeting) {
  uint64_t lanes = 0;
  for (int lane = 0; lane < 64; ++lane) lanes |= meeting.values[lane] << lane;
  return lanes;
}

// The start of hsa_kernel_dispatch_packet_t. The grid counts threads.
struct DispatchPacket {
  uint16_t header, setup, workgroup_size[3], reserved;
  uint32_t grid_size[3];
};

}  // namespace

#define SITE __builtin_return_address(0)

// clang-format off
extern "C" {

hipError_t hipInit(unsigned flags) { ENTER(kNothing, Init(flags)); }
const char* hipGetErrorString(hipError_t error) { return Describe(error); }
hipError_t hipGetDeviceCount(int* count) { ENTER(kInit, *count = kDevices, kSuccess); }
hipError_t hipGetDeviceProperties(hipDeviceProp_t* properties, int device) { ENTER(kInit, Properties(*properties, device)); }
hipError_t hipSetDevice(int device) { ENTER(kInit, wave_size = device == 0 ? 64 : 32, Select(device)); }

hipError_t hipMalloc(void** address, size_t bytes) { ENTER(kDevice, Allocate(address, bytes)); }
hipError_t hipFree(void* address) { ENTER(kDevice, Free(address)); }
hipError_t hipHostRegister(void* host, size_t, unsigned) { ENTER(kDevice, Pin(host)); }
hipError_t hipHostUnregister(void* host) { ENTER(kDevice, Unpin(host)); }
hipError_t hipMemsetD8Async(hipDeviceptr_t device, unsigned char value, size_t bytes, hipStream_t stream) {
  ENTER(kDevice, Fill(device, value, bytes, stream));
}
hipError_t hipMemcpyHtoDAsync(hipDeviceptr_t device, void* host, size_t bytes, hipStream_t stream) {
  ENTER(kDevice, Upload(device, host, bytes, stream));
}
hipError_t hipMemcpyDtoHAsync(void* host, hipDeviceptr_t device, size_t bytes, hipStream_t stream) {
  ENTER(kDevice, Download(host, device, bytes, stream));
}

hipError_t hipModuleLoadData(hipModule_t* module, const void* image) { ENTER(kDevice, LoadCodeObject(module, image)); }
hipError_t hipModuleGetFunction(hipFunction_t* kernel, hipModule_t module, const char* name) {
  ENTER(kDevice, FindKernel(Out(kernel), module, name));
}
hipError_t hipModuleUnload(hipModule_t module) { ENTER(kDevice, UnloadModule(module)); }
hipError_t hipFuncGetAttribute(int* value, hipFunction_attribute attribute, hipFunction_t kernel) {
  ENTER(kDevice, attribute == HIP_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK ? MaxThreads(value, kernel) : kInvalidValue);
}

hipError_t hipStreamCreateWithFlags(hipStream_t* stream, unsigned) { ENTER(kDevice, CreateStream(Out(stream))); }
hipError_t hipStreamSynchronize(hipStream_t stream) { ENTER(kDevice, Synchronize(stream)); }
hipError_t hipStreamDestroy(hipStream_t stream) { ENTER(kDevice, DestroyStream(stream)); }
hipError_t hipEventCreateWithFlags(hipEvent_t* event, unsigned) { ENTER(kDevice, CreateEvent(Out(event))); }
hipError_t hipEventRecord(hipEvent_t event, hipStream_t stream) { ENTER(kDevice, Record(event, stream)); }
hipError_t hipEventElapsedTime(float* ms, hipEvent_t start, hipEvent_t end) { ENTER(kDevice, ElapsedTime(ms, start, end)); }
hipError_t hipEventDestroy(hipEvent_t event) { ENTER(kDevice, DestroyEvent(event)); }

hipError_t hipModuleLaunchKernel(hipFunction_t kernel, unsigned gx, unsigned gy, unsigned gz, unsigned bx, unsigned by,
                                 unsigned bz, unsigned shared_bytes, hipStream_t stream, void** parameters, void** extra) {
  const Launch launch = {nullptr, nullptr, {gx, gy, gz}, {bx, by, bz}, wave_size};
  ENTER(kDevice, parameters ? kInvalidValue : Enqueue(kernel, launch, shared_bytes, stream, extra, HIP_LAUNCH_PARAM_END));
}

#define AXES(name, value) \
  uint32_t amdgcn_##name##_id_x() { return value[0]; } \
  uint32_t amdgcn_##name##_id_y() { return value[1]; } \
  uint32_t amdgcn_##name##_id_z() { return value[2]; }
AXES(workitem, Here().thread)
AXES(workgroup, Here().block)
// clang-format on

const void* amdgcn_dispatch_ptr() {
  static DispatchPacket packet;
  const Launch& launch = *Here().launch;
  for (int axis = 0; axis < 3; ++axis) {
    packet.workgroup_size[axis] = launch.block[axis];
    packet.grid_size[axis] = launch.grid[axis] * launch.block[axis];
  }
  return &packet;
}

// Each adds the number of the mask's bits below this lane, in one half of the wave.
uint32_t amdgcn_mbcnt_lo(uint32_t mask, uint32_t sum) {
  return sum + __builtin_popcountll(mask & ((uint64_t{1} << Here().lane) - 1));
}
uint32_t amdgcn_mbcnt_hi(uint32_t mask, uint32_t sum) {
  return sum + __builtin_popcountll(uint64_t{mask} << 32 & ((uint64_t{1} << Here().lane) - 1));
}

void amdgcn_s_barrier() { Barrier(false); }
void amdgcn_wave_barrier() { Meet(SITE, 0); }
// An i1 arrives with rubbish in its upper bits.
uint32_t amdgcn_ballot_i32(uint32_t predicate) { return Ballot(Meet(SITE, predicate & 1)); }
uint64_t amdgcn_ballot_i64(uint32_t predicate) { return Ballot(Meet(SITE, predicate & 1)); }
// The address counts bytes. A lane that is not active gives 0.
uint32_t amdgcn_ds_bpermute(uint32_t address, uint32_t value) {
  return Meet(SITE, value).values[address / 4 % Here().launch->wave_size];
}
}
