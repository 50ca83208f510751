// Each part of the addon adds its functions to the module. packages/runtime/src/native/addon.ts types them.
#pragma once

#include <napi.h>

namespace warploom {

void ExportCompiler(Napi::Env env, Napi::Object exports);
void ExportKernel(Napi::Env env, Napi::Object exports);
void ExportMemory(Napi::Env env, Napi::Object exports);

}  // namespace warploom
