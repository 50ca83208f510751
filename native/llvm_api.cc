#include "llvm_api.h"

#include <map>
#include <mutex>

namespace warploom {
namespace {

// Node's worker threads share the loaded libraries and LLVM's table of back ends.
std::mutex registry_mutex;

}  // namespace

Llvm::Llvm(const std::string& path) : library_(path) {
#define WARPLOOM_LOAD(name, signature) name = library_.Require<signature>("LLVM" #name);
  WARPLOOM_LLVM_FUNCTIONS(WARPLOOM_LOAD)
#undef WARPLOOM_LOAD
}

const Llvm& Llvm::Open(const std::string& path) {
  static auto& opened = *new std::map<std::string, Llvm>();
  std::lock_guard lock(registry_mutex);
  auto found = opened.find(path);
  if (found == opened.end()) found = opened.emplace(path, Llvm(path)).first;
  return found->second;
}

void Llvm::InitializeBackEnd(const std::string& name) const {
  std::lock_guard lock(registry_mutex);
  for (const char* part : {"TargetInfo", "Target", "TargetMC", "AsmPrinter", "AsmParser"}) {
    if (auto* initialize = library_.Find<void()>("LLVMInitialize" + name + part)) initialize();
  }
}

std::string Llvm::TakeMessage(char* message) const {
  if (!message) return "";
  std::string text = message;
  DisposeMessage(message);
  return text;
}

std::string Llvm::TakeError(Ref error) const {
  if (!error) return "";
  char* message = GetErrorMessage(error);
  std::string text = message;
  DisposeErrorMessage(message);
  return text;
}

void Llvm::ThrowIfError(Ref error) const {
  if (error) throw std::runtime_error(TakeError(error));
}

}  // namespace warploom
