// An object file, linked into the process, and the two ways to run it.
#include "exports.h"
#include "llvm_api.h"
#include "thread_pool.h"

namespace warploom {
namespace {

constexpr const char* kOutOfMemory = "There is not enough memory for the kernel's local and shared arrays.";

// One JIT for each object: names cannot clash, and disposing of it frees all its code.
class LinkedObject {
 public:
  explicit LinkedObject(const Llvm& llvm) : llvm_(llvm) {
    llvm.ThrowIfError(llvm.OrcCreateLLJIT(&jit_, nullptr));
    llvm.OrcExecutionSessionSetErrorReporter(llvm.OrcLLJITGetExecutionSession(jit_), Collect, this);
  }
  LinkedObject(const LinkedObject&) = delete;
  LinkedObject& operator=(const LinkedObject&) = delete;
  ~LinkedObject() { llvm_.TakeError(llvm_.OrcDisposeLLJIT(jit_)); }

  KernelFunction* Link(Napi::Uint8Array object, const std::string& entry, Napi::Array libraries) {
    Ref dylib = llvm_.OrcLLJITGetMainJITDylib(jit_);
    char prefix = llvm_.OrcLLJITGetGlobalPrefix(jit_);
    Ref generator = nullptr;
    for (uint32_t index = 0; index < libraries.Length(); index++) {
      std::string path = libraries.Get(index).As<Napi::String>();
      llvm_.ThrowIfError(llvm_.OrcCreateDynamicLibrarySearchGeneratorForPath(&generator, path.c_str(), prefix,
                                                                             nullptr, nullptr));
      llvm_.OrcJITDylibAddGenerator(dylib, generator);
    }
    llvm_.ThrowIfError(
        llvm_.OrcCreateDynamicLibrarySearchGeneratorForProcess(&generator, prefix, nullptr, nullptr));
    llvm_.OrcJITDylibAddGenerator(dylib, generator);

    Ref buffer = llvm_.CreateMemoryBufferWithMemoryRangeCopy(reinterpret_cast<const char*>(object.Data()),
                                                             object.ByteLength(), "kernel");
    llvm_.ThrowIfError(llvm_.OrcLLJITAddObjectFile(jit_, dylib, buffer));
    uint64_t address = 0;
    if (Ref error = llvm_.OrcLLJITLookup(jit_, &address, entry.c_str())) {
      std::string summary = llvm_.TakeError(error);
      throw std::runtime_error(cause_.empty() ? summary : cause_);
    }
    return reinterpret_cast<KernelFunction*>(address);
  }

 private:
  // The look-up says only that linking failed. The reason, such as a missing symbol, comes here.
  static void Collect(void* context, Ref error) {
    auto& self = *static_cast<LinkedObject*>(context);
    self.cause_ = self.llvm_.TakeError(error);
  }

  const Llvm& llvm_;
  Ref jit_ = nullptr;
  std::string cause_;
};

class Kernel : public Napi::ObjectWrap<Kernel> {
 public:
  static Napi::Function Define(Napi::Env env) {
    return DefineClass(env, "Kernel",
                       {InstanceMethod<&Kernel::Run>("run"), InstanceMethod<&Kernel::Start>("start"),
                        InstanceMethod<&Kernel::Release>("release")});
  }

  explicit Kernel(const Napi::CallbackInfo& info) : ObjectWrap(info) {
    const Llvm& llvm = Llvm::Open(info[0].As<Napi::String>());
    llvm.InitializeBackEnd(info[1].As<Napi::String>());
    code_ = std::make_shared<LinkedObject>(llvm);
    function_ =
        code_->Link(info[2].As<Napi::Uint8Array>(), info[3].As<Napi::String>(), info[4].As<Napi::Array>());
  }

 private:
  Launch ReadLaunch(const Napi::CallbackInfo& info) const {
    if (!code_) throw Napi::Error::New(info.Env(), "The kernel has been released.");
    return {function_, info[0].As<Napi::ArrayBuffer>().Data(), info[1].As<Napi::ArrayBuffer>().Data(),
            static_cast<uint64_t>(info[2].As<Napi::Number>().Int64Value()),
            static_cast<size_t>(info[3].As<Napi::Number>().Int64Value())};
  }

  Napi::Value Run(const Napi::CallbackInfo& info) {
    Outcome outcome = RunOnCaller(ReadLaunch(info));
    if (outcome.out_of_memory) throw Napi::RangeError::New(info.Env(), kOutOfMemory);
    return Napi::Number::New(info.Env(), outcome.milliseconds);
  }

  Napi::Value Start(const Napi::CallbackInfo& info) {
    Launch launch = ReadLaunch(info);
    uint32_t threads = info[4].As<Napi::Number>();
    auto result = Napi::Promise::Deferred::New(info.Env());
    // The finalizer holds the code until the launch is over, even if the kernel is released meanwhile.
    auto main_thread = Napi::ThreadSafeFunction::New(info.Env(), Napi::Function(), "warploom.launch", 0, 1,
                                                     [code = code_](Napi::Env) {});
    ThreadPool::Shared().Submit(launch, threads, [main_thread, result](Outcome outcome) {
      napi_status status = main_thread.NonBlockingCall([result, outcome](Napi::Env env, Napi::Function) {
        if (outcome.out_of_memory) return result.Reject(Napi::RangeError::New(env, kOutOfMemory).Value());
        result.Resolve(Napi::Number::New(env, outcome.milliseconds));
      });
      if (status != napi_closing) main_thread.Release();
    });
    return result.Promise();
  }

  void Release(const Napi::CallbackInfo&) { code_.reset(); }

  std::shared_ptr<LinkedObject> code_;
  KernelFunction* function_;
};

}  // namespace

void ExportKernel(Napi::Env env, Napi::Object exports) { exports["Kernel"] = Kernel::Define(env); }

}  // namespace warploom
