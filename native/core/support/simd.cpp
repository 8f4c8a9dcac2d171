#include "core/support/simd.hpp"

#include <cstdlib>

namespace twoscale {
namespace {

int detectVectorBytes() {
  int bytes = 16;
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) bytes = 32;
  if (__builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512dq")) bytes = 64;
  if (const char* bits = std::getenv("TWOSCALE_VECTOR_BITS")) {
    const long limit = std::strtol(bits, nullptr, 10) / 8;
    while (bytes > 16 && bytes > limit) bytes /= 2;
  }
#endif
  return bytes;
}

}  // namespace

int vectorBytes() {
  static const int bytes = detectVectorBytes();
  return bytes;
}

}  // namespace twoscale
