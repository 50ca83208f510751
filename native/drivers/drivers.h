#pragma once

#include <napi.h>

namespace warploom {

// Adds `openDriver(api, path)`, which packages/runtime/src/devices/gpu/library.ts describes.
void RegisterDrivers(Napi::Env env, Napi::Object exports);

}  // namespace warploom
