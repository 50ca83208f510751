// The part of LLVM's C API that the addon uses. It is the same from LLVM 15 on.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

#include "shared_library.h"

namespace warploom {

// Any of the API's opaque references.
using Ref = void*;
using DiagnosticHandler = void (*)(Ref diagnostic, void* context);

#define WARPLOOM_LLVM_FUNCTIONS(X)                                                             \
  X(ContextCreate, Ref())                                                                      \
  X(ContextDispose, void(Ref))                                                                 \
  X(ContextSetDiagnosticHandler, void(Ref, DiagnosticHandler, void*))                          \
  X(CreateMemoryBufferWithMemoryRangeCopy, Ref(const char*, size_t, const char*))              \
  X(CreatePassBuilderOptions, Ref())                                                           \
  X(CreateTargetDataLayout, Ref(Ref))                                                          \
  X(CreateTargetMachine, Ref(Ref, const char*, const char*, const char*, int, int, int))       \
  X(DisposeErrorMessage, void(char*))                                                          \
  X(DisposeMemoryBuffer, void(Ref))                                                            \
  X(DisposeMessage, void(char*))                                                               \
  X(DisposePassBuilderOptions, void(Ref))                                                      \
  X(DisposeTargetData, void(Ref))                                                              \
  X(DisposeTargetMachine, void(Ref))                                                           \
  X(GetBitcodeModuleInContext2, int(Ref, Ref, Ref*))                                           \
  X(GetBufferSize, size_t(Ref))                                                                \
  X(GetBufferStart, const char*(Ref))                                                          \
  X(GetDefaultTargetTriple, char*())                                                           \
  X(GetDiagInfoDescription, char*(Ref))                                                        \
  X(GetDiagInfoSeverity, int(Ref))                                                             \
  X(GetErrorMessage, char*(Ref))                                                               \
  X(GetFirstFunction, Ref(Ref))                                                                \
  X(GetHostCPUFeatures, char*())                                                               \
  X(GetHostCPUName, char*())                                                                   \
  X(GetLinkage, int(Ref))                                                                      \
  X(GetNextFunction, Ref(Ref))                                                                 \
  X(GetTargetFromTriple, int(const char*, Ref*, char**))                                       \
  X(IsDeclaration, int(Ref))                                                                   \
  X(LinkModules2, int(Ref, Ref))                                                               \
  X(OrcCreateDynamicLibrarySearchGeneratorForPath, Ref(Ref*, const char*, char, void*, void*)) \
  X(OrcCreateDynamicLibrarySearchGeneratorForProcess, Ref(Ref*, char, void*, void*))           \
  X(OrcCreateLLJIT, Ref(Ref*, Ref))                                                            \
  X(OrcDisposeLLJIT, Ref(Ref))                                                                 \
  X(OrcExecutionSessionSetErrorReporter, void(Ref, void (*)(void*, Ref), void*))               \
  X(OrcJITDylibAddGenerator, void(Ref, Ref))                                                   \
  X(OrcLLJITAddObjectFile, Ref(Ref, Ref, Ref))                                                 \
  X(OrcLLJITGetExecutionSession, Ref(Ref))                                                     \
  X(OrcLLJITGetGlobalPrefix, char(Ref))                                                        \
  X(OrcLLJITGetMainJITDylib, Ref(Ref))                                                         \
  X(OrcLLJITLookup, Ref(Ref, uint64_t*, const char*))                                          \
  X(ParseIRInContext, int(Ref, Ref, Ref*, char**))                                             \
  X(PrintModuleToString, char*(Ref))                                                           \
  X(RunPasses, Ref(Ref, const char*, Ref, Ref))                                                \
  X(SetLinkage, void(Ref, int))                                                                \
  X(SetModuleDataLayout, void(Ref, Ref))                                                       \
  X(SetTarget, void(Ref, const char*))                                                         \
  X(TargetMachineEmitToMemoryBuffer, int(Ref, Ref, int, char**, Ref*))                         \
  X(VerifyModule, int(Ref, int, char**))

class Llvm {
 public:
  // Throws if the file cannot be loaded or is not LLVM. A path is opened once and stays open.
  static const Llvm& Open(const std::string& path);

  // Registers a back end by its name in LLVM, such as X86 or NVPTX, if this build has it.
  void InitializeBackEnd(const std::string& name) const;
  // Copies and frees a string that LLVM allocated.
  std::string TakeMessage(char* message) const;
  std::string TakeError(Ref error) const;
  void ThrowIfError(Ref error) const;

#define WARPLOOM_DECLARE(name, signature) std::add_pointer_t<signature> name;
  WARPLOOM_LLVM_FUNCTIONS(WARPLOOM_DECLARE)
#undef WARPLOOM_DECLARE

 private:
  explicit Llvm(const std::string& path);

  SharedLibrary library_;
};

// A reference with the function that disposes of it.
using Owned = std::unique_ptr<void, void (*)(Ref)>;

}  // namespace warploom
