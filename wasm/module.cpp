// What the bare WASM module needs beside the C interface. It has no C++ exceptions: a failure
// calls the loader (src/core/wasm.ts), which throws through the module and restores its stack.

#include <cstdlib>
#include <new>

#include "core/support/error.hpp"

extern "C" __attribute__((import_module("twoscale"), import_name("fail"))) void loaderFail(
    const char* message);

void twoscale::fail(const char* message) {
  loaderFail(message);
  std::abort();
}

namespace {

void outOfMemory() { twoscale::fail("out of memory"); }

__attribute__((constructor)) void reportFailedAllocations() { std::set_new_handler(outOfMemory); }

}  // namespace
