#pragma once

// The vendor functions that the devices call, as X(symbol, type). They are declared here so that building
// needs no SDK; native/test/check_headers.cc holds each one against the vendor's own header.
// Every pointer is spelled void*, and every enumeration int.

#include <cstddef>
#include <cstdint>

#define WARPLOOM_OPENCL_FUNCTIONS(X)                                                                  \
  X(clGetPlatformIDs, int(unsigned, void*, void*))                                                    \
  X(clGetDeviceIDs, int(void*, uint64_t, unsigned, void*, void*))                                     \
  X(clGetDeviceInfo, int(void*, unsigned, size_t, void*, void*))                                      \
  X(clCreateContext, void*(void*, unsigned, void*, void*, void*, void*))                              \
  X(clCreateCommandQueue, void*(void*, void*, uint64_t, void*))                                       \
  X(clReleaseCommandQueue, int(void*))                                                                \
  X(clCreateBuffer, void*(void*, uint64_t, size_t, void*, void*))                                     \
  X(clReleaseMemObject, int(void*))                                                                   \
  X(clEnqueueWriteBuffer, int(void*, void*, unsigned, size_t, size_t, void*, unsigned, void*, void*)) \
  X(clEnqueueReadBuffer, int(void*, void*, unsigned, size_t, size_t, void*, unsigned, void*, void*))  \
  X(clEnqueueFillBuffer, int(void*, void*, void*, size_t, size_t, size_t, unsigned, void*, void*))    \
  X(clCreateProgramWithSource, void*(void*, unsigned, void*, void*, void*))                           \
  X(clBuildProgram, int(void*, unsigned, void*, void*, void*, void*))                                 \
  X(clGetProgramBuildInfo, int(void*, void*, unsigned, size_t, void*, void*))                         \
  X(clReleaseProgram, int(void*))                                                                     \
  X(clCreateKernel, void*(void*, void*, void*))                                                       \
  X(clGetKernelWorkGroupInfo, int(void*, void*, unsigned, size_t, void*, void*))                      \
  X(clSetKernelArg, int(void*, unsigned, size_t, void*))                                              \
  X(clReleaseKernel, int(void*))                                                                      \
  X(clEnqueueNDRangeKernel, int(void*, void*, unsigned, void*, void*, void*, unsigned, void*, void*)) \
  X(clWaitForEvents, int(unsigned, void*))                                                            \
  X(clGetEventProfilingInfo, int(void*, unsigned, size_t, void*, void*))                              \
  X(clReleaseEvent, int(void*))

// cuda.h renames cuEventElapsedTime to a _v2 that only drivers from 12.8 on export; all export this one.
#define WARPLOOM_CUDA_FUNCTIONS(X)                                 \
  X(cuInit, int(unsigned))                                         \
  X(cuGetErrorString, int(int, void*))                             \
  X(cuDeviceGetCount, int(void*))                                  \
  X(cuDeviceGet, int(void*, int))                                  \
  X(cuDeviceGetName, int(void*, int, int))                         \
  X(cuDeviceGetAttribute, int(void*, int, int))                    \
  X(cuDeviceTotalMem_v2, int(void*, int))                          \
  X(cuDevicePrimaryCtxRetain, int(void*, int))                     \
  X(cuCtxSetCurrent, int(void*))                                   \
  X(cuMemAlloc_v2, int(void*, size_t))                             \
  X(cuMemFree_v2, int(uint64_t))                                   \
  X(cuMemHostRegister_v2, int(void*, size_t, unsigned))            \
  X(cuMemHostUnregister, int(void*))                               \
  X(cuMemsetD8Async, int(uint64_t, uint8_t, size_t, void*))        \
  X(cuMemcpyHtoDAsync_v2, int(uint64_t, void*, size_t, void*))     \
  X(cuMemcpyDtoHAsync_v2, int(void*, uint64_t, size_t, void*))     \
  X(cuModuleLoadDataEx, int(void*, void*, unsigned, void*, void*)) \
  X(cuModuleGetFunction, int(void*, void*, void*))                 \
  X(cuModuleUnload, int(void*))                                    \
  X(cuFuncGetAttribute, int(void*, int, void*))                    \
  X(cuFuncSetAttribute, int(void*, int, int))                      \
  X(cuStreamCreate, int(void*, unsigned))                          \
  X(cuStreamSynchronize, int(void*))                               \
  X(cuStreamDestroy_v2, int(void*))                                \
  X(cuEventCreate, int(void*, unsigned))                           \
  X(cuEventRecord, int(void*, void*))                              \
  X(cuEventElapsedTime, int(void*, void*, void*))                  \
  X(cuEventDestroy_v2, int(void*))                                 \
  X(cuLaunchKernel,                                                \
    int(void*, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, void*, void*, void*))

// The unversioned hipGetDeviceProperties keeps the structure of ROCm 5 in later releases.
#define WARPLOOM_HIP_FUNCTIONS(X)                         \
  X(hipInit, int(unsigned))                               \
  X(hipGetErrorString, void*(int))                        \
  X(hipGetDeviceCount, int(void*))                        \
  X(hipGetDeviceProperties, int(void*, int))              \
  X(hipSetDevice, int(int))                               \
  X(hipMalloc, int(void*, size_t))                        \
  X(hipFree, int(void*))                                  \
  X(hipHostRegister, int(void*, size_t, unsigned))        \
  X(hipHostUnregister, int(void*))                        \
  X(hipMemsetD8Async, int(void*, uint8_t, size_t, void*)) \
  X(hipMemcpyHtoDAsync, int(void*, void*, size_t, void*)) \
  X(hipMemcpyDtoHAsync, int(void*, void*, size_t, void*)) \
  X(hipModuleLoadData, int(void*, void*))                 \
  X(hipModuleGetFunction, int(void*, void*, void*))       \
  X(hipModuleUnload, int(void*))                          \
  X(hipFuncGetAttribute, int(void*, int, void*))          \
  X(hipStreamCreateWithFlags, int(void*, unsigned))       \
  X(hipStreamSynchronize, int(void*))                     \
  X(hipStreamDestroy, int(void*))                         \
  X(hipEventCreateWithFlags, int(void*, unsigned))        \
  X(hipEventRecord, int(void*, void*))                    \
  X(hipEventElapsedTime, int(void*, void*, void*))        \
  X(hipEventDestroy, int(void*))                          \
  X(hipModuleLaunchKernel,                                \
    int(void*, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, unsigned, void*, void*, void*))
