// LLVM IR text in; optimised IR, assembly or an object out. Every choice is the caller's.
#include "exports.h"
#include "llvm_api.h"

namespace warploom {
namespace {

// Values of LLVM's C enumerations.
constexpr int kSeverityError = 0;
constexpr int kReturnStatusAction = 2;
constexpr int kExternalLinkage = 0;
constexpr int kLinkOnceOdrLinkage = 3;
constexpr int kInternalLinkage = 8;
constexpr int kRelocPic = 2;
constexpr int kCodeModelDefault = 0;
constexpr int kCodeModelLarge = 6;
constexpr int kAssemblyFile = 0;
constexpr int kObjectFile = 1;

std::string Text(Napi::Object options, const char* name) { return options.Get(name).As<Napi::String>(); }

// One module on its way through LLVM. The context owns the modules.
class Compilation {
 public:
  Compilation(const Llvm& llvm, Napi::Object options)
      : llvm_(llvm),
        machine_(CreateMachine(options), llvm.DisposeTargetMachine),
        context_(llvm.ContextCreate(), llvm.ContextDispose),
        triple_(Text(options, "triple")) {
    // Without a handler, LLVM exits the process at the first error.
    llvm.ContextSetDiagnosticHandler(context_.get(), Collect, this);
  }

  void Parse(const std::string& ir) {
    Ref buffer = llvm_.CreateMemoryBufferWithMemoryRangeCopy(ir.data(), ir.size(), "kernel");
    char* message = nullptr;
    int failed = llvm_.ParseIRInContext(context_.get(), buffer, &module_, &message);
    Check(failed, message);
    Retarget(module_);
    failed = llvm_.VerifyModule(module_, kReturnStatusAction, &message);
    Check(failed, message);
  }

  // Takes from each library only the functions that are called, and hides them.
  void Link(Napi::Array libraries) {
    for (uint32_t index = 0; index < libraries.Length(); index++) {
      auto bytes = libraries.Get(index).As<Napi::Uint8Array>();
      Ref buffer = llvm_.CreateMemoryBufferWithMemoryRangeCopy(reinterpret_cast<const char*>(bytes.Data()),
                                                               bytes.ByteLength(), "library");
      Ref library = nullptr;
      Check(llvm_.GetBitcodeModuleInContext2(context_.get(), buffer, &library));
      Retarget(library);
      ChangeLinkage(library, kExternalLinkage, kLinkOnceOdrLinkage);
      Check(llvm_.LinkModules2(module_, library));
    }
    ChangeLinkage(module_, kLinkOnceOdrLinkage, kInternalLinkage);
  }

  void RunPasses(const std::string& passes) {
    if (passes.empty()) return;
    Owned options(llvm_.CreatePassBuilderOptions(), llvm_.DisposePassBuilderOptions);
    llvm_.ThrowIfError(llvm_.RunPasses(module_, passes.c_str(), machine_.get(), options.get()));
    Check(false);
  }

  std::string Emit(const std::string& output) {
    if (output == "ir") return llvm_.TakeMessage(llvm_.PrintModuleToString(module_));
    char* message = nullptr;
    Ref emitted = nullptr;
    int failed = llvm_.TargetMachineEmitToMemoryBuffer(
        machine_.get(), module_, output == "object" ? kObjectFile : kAssemblyFile, &message, &emitted);
    Owned buffer(emitted, llvm_.DisposeMemoryBuffer);
    Check(failed, message);
    return std::string(llvm_.GetBufferStart(emitted), llvm_.GetBufferSize(emitted));
  }

 private:
  static void Collect(Ref diagnostic, void* context) {
    auto& self = *static_cast<Compilation*>(context);
    if (self.llvm_.GetDiagInfoSeverity(diagnostic) != kSeverityError) return;
    self.errors_ += self.llvm_.TakeMessage(self.llvm_.GetDiagInfoDescription(diagnostic)) + "\n";
  }

  Ref CreateMachine(Napi::Object options) {
    llvm_.InitializeBackEnd(Text(options, "backEnd"));
    std::string triple = Text(options, "triple");
    Ref target = nullptr;
    char* message = nullptr;
    if (llvm_.GetTargetFromTriple(triple.c_str(), &target, &message)) {
      throw std::runtime_error(llvm_.TakeMessage(message));
    }
    return llvm_.CreateTargetMachine(
        target, triple.c_str(), Text(options, "cpu").c_str(), Text(options, "features").c_str(),
        options.Get("level").As<Napi::Number>().Int32Value(), kRelocPic,
        options.Get("largeCodeModel").ToBoolean() ? kCodeModelLarge : kCodeModelDefault);
  }

  void Check(bool failed, char* message = nullptr) {
    std::string text = errors_ + llvm_.TakeMessage(message);
    if (failed || !errors_.empty()) throw std::runtime_error(text);
  }

  void Retarget(Ref module) {
    Owned layout(llvm_.CreateTargetDataLayout(machine_.get()), llvm_.DisposeTargetData);
    llvm_.SetTarget(module, triple_.c_str());
    llvm_.SetModuleDataLayout(module, layout.get());
  }

  void ChangeLinkage(Ref module, int from, int to) {
    for (Ref function = llvm_.GetFirstFunction(module); function;
         function = llvm_.GetNextFunction(function)) {
      if (!llvm_.IsDeclaration(function) && llvm_.GetLinkage(function) == from)
        llvm_.SetLinkage(function, to);
    }
  }

  const Llvm& llvm_;
  Owned machine_;
  Owned context_;
  std::string triple_;
  std::string errors_;
  Ref module_ = nullptr;
};

Napi::Value Compile(const Napi::CallbackInfo& info) {
  auto options = info[1].As<Napi::Object>();
  Compilation compilation(Llvm::Open(info[0].As<Napi::String>()), options);
  compilation.Parse(Text(options, "ir"));
  compilation.Link(options.Get("libraries").As<Napi::Array>());
  compilation.RunPasses(Text(options, "passes"));
  std::string bytes = compilation.Emit(Text(options, "output"));
  return Napi::Buffer<char>::Copy(info.Env(), bytes.data(), bytes.size());
}

Napi::Value DescribeHost(const Napi::CallbackInfo& info) {
  const Llvm& llvm = Llvm::Open(info[0].As<Napi::String>());
  auto host = Napi::Object::New(info.Env());
  host["triple"] = llvm.TakeMessage(llvm.GetDefaultTargetTriple());
  host["cpu"] = llvm.TakeMessage(llvm.GetHostCPUName());
  host["features"] = llvm.TakeMessage(llvm.GetHostCPUFeatures());
  return host;
}

// Which of the names a library defines. None, if it cannot be loaded.
Napi::Value FindSymbols(const Napi::CallbackInfo& info) {
  std::string path = info[0].As<Napi::String>();
  auto names = info[1].As<Napi::Array>();
  auto found = Napi::Array::New(info.Env());
  try {
    SharedLibrary library(path);
    for (uint32_t index = 0; index < names.Length(); index++) {
      auto name = names.Get(index).As<Napi::String>();
      if (library.Find<void()>(name)) found.Set(found.Length(), name);
    }
  } catch (const std::runtime_error&) {
    return Napi::Array::New(info.Env());
  }
  return found;
}

}  // namespace

void ExportCompiler(Napi::Env env, Napi::Object exports) {
  exports["compile"] = Napi::Function::New(env, Compile);
  exports["describeHost"] = Napi::Function::New(env, DescribeHost);
  exports["findSymbols"] = Napi::Function::New(env, FindSymbols);
}

}  // namespace warploom
