#include "drivers/drivers.h"
#include "exports.h"

namespace {

Napi::Object Initialize(Napi::Env env, Napi::Object exports) {
  warploom::ExportCompiler(env, exports);
  warploom::RegisterDrivers(env, exports);
  warploom::ExportKernel(env, exports);
  warploom::ExportMemory(env, exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(warploom, Initialize)
