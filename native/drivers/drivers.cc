#include "drivers.h"

#include <cstring>
#include <map>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#include "../shared_library.h"
#include "call.h"
#include "signatures.h"

namespace warploom {
namespace {

using drivers::Arguments;
using drivers::Call;

struct Declaration {
  const char* api;
  const char* name;
  drivers::Signature signature;
};

#define WARPLOOM_OPENCL(name, ...) {"opencl", #name, drivers::SignatureOf<__VA_ARGS__>::kValue},
#define WARPLOOM_CUDA(name, ...) {"cuda", #name, drivers::SignatureOf<__VA_ARGS__>::kValue},
#define WARPLOOM_HIP(name, ...) {"hip", #name, drivers::SignatureOf<__VA_ARGS__>::kValue},
// clang-format off
constexpr Declaration kDeclarations[] = {
    WARPLOOM_OPENCL_FUNCTIONS(WARPLOOM_OPENCL)
    WARPLOOM_CUDA_FUNCTIONS(WARPLOOM_CUDA)
    WARPLOOM_HIP_FUNCTIONS(WARPLOOM_HIP)
};
// clang-format on

// Each function of a library by name, as a call that still lacks its arguments.
using Functions = std::map<std::string, Call>;

// `request` is [name, ...arguments].
Call Prepare(const Functions& functions, const Napi::Array& request, Arguments& arguments) {
  const std::string name = request.Get(0u).As<Napi::String>();
  const auto found = functions.find(name);
  if (found == functions.end()) throw Napi::TypeError::New(request.Env(), name + " is not declared.");
  Call call = found->second;
  if (request.Length() != 1 + std::strlen(call.signature.kinds)) {
    throw Napi::TypeError::New(request.Env(), name + " was given the wrong number of arguments.");
  }
  for (uint32_t i = 1; i < request.Length(); ++i) {
    call.words.push_back(arguments.Word(request.Get(i), call.signature.kinds[i - 1] == 'p'));
  }
  return call;
}

struct Batch {
  explicit Batch(Napi::Env env) : deferred(env) {}
  Napi::Promise::Deferred deferred;
  Arguments arguments;
  std::vector<Call> calls;
  std::vector<int64_t> statuses;
};

void Settle(Napi::Env env, Batch* finished) {
  const std::unique_ptr<Batch> batch(finished);
  auto statuses = Napi::Array::New(env);
  for (uint32_t i = 0; i < batch->statuses.size(); ++i) {
    statuses.Set(i, static_cast<double>(batch->statuses[i]));
  }
  batch->deferred.Resolve(statuses);
}

// A wait can be endless, so it gets a thread of its own: Node joins its own pool at exit.
Napi::Value CallInBackground(const Functions& functions, const Napi::Array& requests) {
  const Napi::Env env = requests.Env();
  auto batch = std::make_unique<Batch>(env);
  for (uint32_t i = 0; i < requests.Length(); ++i) {
    batch->calls.push_back(Prepare(functions, requests.Get(i).As<Napi::Array>(), batch->arguments));
  }
  const Napi::Promise promise = batch->deferred.Promise();
  auto done = Napi::ThreadSafeFunction::New(env, Napi::Function(), "warploom driver call", 0, 1);
  std::thread([done, running = batch.release()] {
    for (const Call& call : running->calls) {
      if (running->statuses.emplace_back(call()) != 0) break;
    }
    // Once its environment is closing, a thread-safe function may not be touched again.
    if (done.BlockingCall([running](Napi::Env env, Napi::Function) { Settle(env, running); }) == napi_ok) {
      done.Release();
    }
  }).detach();
  return promise;
}

Napi::Value ReadString(const Napi::CallbackInfo& info) {
  const auto* text = reinterpret_cast<const char*>(Arguments().Word(info[0], false));
  return Napi::String::New(info.Env(), text == nullptr ? "" : text);
}

Napi::Value OpenDriver(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const std::string api = info[0].As<Napi::String>();
  const SharedLibrary library(info[1].As<Napi::String>());
  Functions functions;
  for (const auto& [owner, name, signature] : kDeclarations) {
    if (api == owner)
      functions[name] = {signature, reinterpret_cast<void*>(library.Require<void()>(name)), {}};
  }

  auto driver = Napi::Object::New(env);
  driver["call"] = Napi::Function::New(env, [functions](const Napi::CallbackInfo& call) {
    Arguments arguments;
    return Napi::BigInt::New(call.Env(), Prepare(functions, call[0].As<Napi::Array>(), arguments)());
  });
  driver["callInBackground"] = Napi::Function::New(env, [functions](const Napi::CallbackInfo& call) {
    return CallInBackground(functions, call[0].As<Napi::Array>());
  });
  driver["readString"] = Napi::Function::New(env, ReadString);
  return driver;
}

}  // namespace

void RegisterDrivers(Napi::Env env, Napi::Object exports) {
  exports["openDriver"] = Napi::Function::New(env, OpenDriver);
}

}  // namespace warploom
