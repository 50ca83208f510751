// A library that is loaded at run time, so that building the addon needs none of its headers.
#pragma once

#include <stdexcept>
#include <string>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace warploom {

// Never unloaded: compilers and drivers leave threads and exit handlers behind.
class SharedLibrary {
 public:
  explicit SharedLibrary(const std::string& path) : path_(path) {
#ifdef _WIN32
    handle_ = LoadLibraryA(path.c_str());
    if (!handle_) throw std::runtime_error(path + ": cannot be loaded");
#else
    handle_ = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (!handle_) throw std::runtime_error(dlerror());
#endif
  }

  // Null when the library has no such function.
  template <typename Function>
  Function* Find(const std::string& name) const {
#ifdef _WIN32
    return reinterpret_cast<Function*>(GetProcAddress(static_cast<HMODULE>(handle_), name.c_str()));
#else
    return reinterpret_cast<Function*>(dlsym(handle_, name.c_str()));
#endif
  }

  template <typename Function>
  Function* Require(const std::string& name) const {
    Function* function = Find<Function>(name);
    if (!function) throw std::runtime_error(path_ + " has no " + name);
    return function;
  }

 private:
  std::string path_;
  void* handle_;
};

}  // namespace warploom
