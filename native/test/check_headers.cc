// Compiles only if each type in signatures.h is called exactly as the vendor's header declares the function.
// Define one of CHECK_OPENCL, CHECK_CUDA and CHECK_HIP.

#include <type_traits>

#include "../drivers/signatures.h"

template <typename Ours, typename Theirs>
constexpr bool PassedAlike() {
  if constexpr (std::is_pointer_v<Ours> || std::is_pointer_v<Theirs>) {
    return std::is_pointer_v<Ours> && std::is_pointer_v<Theirs>;
  } else if constexpr (std::is_enum_v<Theirs>) {
    return sizeof(Ours) == sizeof(Theirs);
  } else {
    return std::is_integral_v<Theirs> && sizeof(Ours) == sizeof(Theirs) &&
           std::is_signed_v<Ours> == std::is_signed_v<Theirs>;
  }
}

template <typename OurResult, typename... Ours, typename TheirResult, typename... Theirs>
constexpr bool CalledAlike(OurResult (*)(Ours...), TheirResult (*)(Theirs...)) {
  return PassedAlike<OurResult, TheirResult>() && (PassedAlike<Ours, Theirs>() && ...);
}

#define CHECK(name, ...) \
  static_assert(CalledAlike(std::add_pointer_t<__VA_ARGS__>(), std::add_pointer_t<decltype(name)>()), #name);

#if defined(CHECK_OPENCL)
#define CL_TARGET_OPENCL_VERSION 120
#include <CL/cl.h>
#include <CL/cl_ext.h>
WARPLOOM_OPENCL_FUNCTIONS(CHECK)
#elif defined(CHECK_CUDA)
#include <cuda.h>
WARPLOOM_CUDA_FUNCTIONS(CHECK)
#elif defined(CHECK_HIP)
#define __HIP_PLATFORM_AMD__
#define __HIP_DISABLE_CPP_FUNCTIONS__
#include <hip/hip_runtime_api.h>
WARPLOOM_HIP_FUNCTIONS(CHECK)
#else
#error "Name the API to check."
#endif
