// Array memory for the cpu device: zeroed, aligned for vectors, and at an address that never changes.
#include <atomic>
#include <cstdint>
#include <cstdlib>

#include "exports.h"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace warploom {
namespace {

constexpr size_t kCacheLine = 64;
constexpr size_t kHugePage = 2 << 20;

uintptr_t RoundUp(uintptr_t value, size_t unit) { return (value + unit - 1) / unit * unit; }

// Large arrays that all began on a page would compete for the same cache sets, element by element.
size_t NextStagger() {
  static std::atomic<size_t> count = 0;
  return count++ % 8 * 9 * kCacheLine;
}

Napi::Value Allocate(const Napi::CallbackInfo& info) {
  auto bytes = static_cast<size_t>(info[0].As<Napi::Number>().Int64Value());
  bool huge = bytes >= kHugePage;
  size_t alignment = huge ? kHugePage : kCacheLine;
  size_t stagger = huge ? NextStagger() : 0;
  size_t used = RoundUp(bytes + stagger, alignment);
  void* block = std::calloc(used + alignment, 1);
  if (!block) throw Napi::RangeError::New(info.Env(), "Cannot allocate " + std::to_string(bytes) + " bytes.");
  auto* start = reinterpret_cast<char*>(RoundUp(reinterpret_cast<uintptr_t>(block), alignment));
#ifdef __linux__
  if (huge) madvise(start, used, MADV_HUGEPAGE);
#endif
  return Napi::ArrayBuffer::New(info.Env(), start + stagger, bytes,
                                [block](Napi::Env, void*) { std::free(block); });
}

void Free(const Napi::CallbackInfo& info) {
  auto buffer = info[0].As<Napi::ArrayBuffer>();
  if (!buffer.IsDetached()) buffer.Detach();
}

Napi::Value AddressOf(const Napi::CallbackInfo& info) {
  auto address = reinterpret_cast<uintptr_t>(info[0].As<Napi::Uint8Array>().Data());
  return Napi::BigInt::New(info.Env(), static_cast<uint64_t>(address));
}

}  // namespace

void ExportMemory(Napi::Env env, Napi::Object exports) {
  exports["allocate"] = Napi::Function::New(env, Allocate);
  exports["free"] = Napi::Function::New(env, Free);
  exports["addressOf"] = Napi::Function::New(env, AddressOf);
}

}  // namespace warploom
