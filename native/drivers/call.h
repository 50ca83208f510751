#pragma once

// Turns JavaScript arguments into a call of a C function, which can then run on any thread.

#include <napi.h>

#include <cstdint>
#include <deque>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace warploom::drivers {

// Keeps alive the memory that a call's pointers refer to. Destroy it on the JavaScript thread.
class Arguments {
 public:
  uint64_t Word(const Napi::Value& value, bool is_pointer) {
    return is_pointer ? reinterpret_cast<uintptr_t>(Pointer(value)) : Integer(value);
  }

 private:
  static uint64_t Integer(const Napi::Value& value) {
    bool lossless = false;
    return value.IsBigInt() ? value.As<Napi::BigInt>().Uint64Value(&lossless)
                            : static_cast<uint64_t>(value.As<Napi::Number>().Int64Value());
  }

  void* Pointer(const Napi::Value& value) {
    if (value.IsNull()) return nullptr;
    if (value.IsBigInt()) return reinterpret_cast<void*>(Integer(value));
    if (value.IsString()) return strings_.emplace_back(value.As<Napi::String>().Utf8Value()).data();
    if (value.IsArray()) {
      const auto items = value.As<Napi::Array>();
      auto& pointers = lists_.emplace_back();
      for (uint32_t i = 0; i < items.Length(); ++i) pointers.push_back(Pointer(items.Get(i)));
      return pointers.data();
    }
    void* data = nullptr;
    if (napi_get_typedarray_info(value.Env(), value, nullptr, nullptr, &data, nullptr, nullptr) != napi_ok) {
      throw Napi::TypeError::New(value.Env(),
                                 "A pointer is null, a bigint, a string, a list or a typed array.");
    }
    arrays_.push_back(Napi::Persistent(value.As<Napi::Object>()));
    return data;
  }

  std::deque<std::string> strings_;
  std::deque<std::vector<void*>> lists_;
  std::vector<Napi::ObjectReference> arrays_;
};

// How to call a function of one type, with every argument and the result held in a 64-bit word.
struct Signature {
  int64_t (*invoke)(void* symbol, const uint64_t* words);
  // One letter for each parameter: p for a pointer, i for an integer.
  const char* kinds;
};

template <typename Type>
struct SignatureOf;

template <typename Result, typename... Parameters>
struct SignatureOf<Result(Parameters...)> {
  template <size_t... Index>
  static int64_t Apply(void* symbol, const uint64_t* words, std::index_sequence<Index...>) {
    return (int64_t) reinterpret_cast<Result (*)(Parameters...)>(symbol)((Parameters)words[Index]...);
  }
  static int64_t Invoke(void* symbol, const uint64_t* words) {
    return Apply(symbol, words, std::index_sequence_for<Parameters...>());
  }
  static constexpr char kKinds[] = {(std::is_pointer_v<Parameters> ? 'p' : 'i')..., '\0'};
  static constexpr Signature kValue = {Invoke, kKinds};
};

struct Call {
  Signature signature;
  void* symbol;
  std::vector<uint64_t> words;

  // Gives the function's status, or the address that it returned.
  int64_t operator()() const { return signature.invoke(symbol, words.data()); }
};

}  // namespace warploom::drivers
