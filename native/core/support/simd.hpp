#pragma once

#include <cstring>

#include "core/support/arrays.hpp"

// A kernel is a template on the vector width, and `vectorized` compiles it once for each
// instruction set. Everything it calls must be inlined to be compiled for that set, hence:
#define TWOSCALE_INLINE __attribute__((always_inline))

namespace twoscale {

/// Data is laid out in groups of eight numbers on every target; only the registers differ.
constexpr Index lanes = 8;

/// The width of a vector register in bytes, as a type.
template <int Bytes>
struct Width {};

/// Eight numbers in as many registers as they need.
template <class Real, int RegisterBytes>
struct Pack {
  static constexpr int bytes = std::min<int>(RegisterBytes, lanes * sizeof(Real));
  static constexpr Index perRegister = bytes / sizeof(Real);
  static constexpr int registers = lanes / perRegister;
  // NOLINTNEXTLINE(modernize-use-using): GCC drops the attribute from an alias in a template
  typedef Real Register __attribute__((vector_size(bytes), aligned(sizeof(Real)), may_alias));

  Register part[registers];

  template <class Operation>
  TWOSCALE_INLINE static void each(Operation operation) {
#pragma GCC unroll 4
    for (int i = 0; i < registers; ++i) operation(i);
  }

  TWOSCALE_INLINE static Pack zero() {
    Pack pack;
    each([&](int i) TWOSCALE_INLINE { pack.part[i] = Register{}; });
    return pack;
  }
  TWOSCALE_INLINE static Pack load(const Real* from) {
    Pack pack;
    each([&](int i) TWOSCALE_INLINE { pack.part[i] = reinterpret_cast<const Register*>(from)[i]; });
    return pack;
  }
  TWOSCALE_INLINE void store(Real* to) const {
    each([&](int i) TWOSCALE_INLINE { reinterpret_cast<Register*>(to)[i] = part[i]; });
  }
  TWOSCALE_INLINE void operator+=(const Pack& other) {
    each([&](int i) TWOSCALE_INLINE { part[i] += other.part[i]; });
  }
  TWOSCALE_INLINE void operator-=(const Pack& other) {
    each([&](int i) TWOSCALE_INLINE { part[i] -= other.part[i]; });
  }
  TWOSCALE_INLINE Pack operator*(const Pack& other) const {
    Pack product;
    each([&](int i) TWOSCALE_INLINE { product.part[i] = part[i] * other.part[i]; });
    return product;
  }
  TWOSCALE_INLINE Pack operator*(Real factor) const {
    Pack product;
    each([&](int i) TWOSCALE_INLINE { product.part[i] = part[i] * factor; });
    return product;
  }
  TWOSCALE_INLINE void addTo(Real* target) const {
    Pack sum = load(target);
    sum += *this;
    sum.store(target);
  }
  TWOSCALE_INLINE void subtractFrom(Real* target) const {
    Pack difference = load(target);
    difference -= *this;
    difference.store(target);
  }
  TWOSCALE_INLINE Real sum() const {
    Real x[lanes];
    store(x);
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
  }
};

/// Bytes in the widest vector registers that this processor has. The environment variable
/// TWOSCALE_VECTOR_BITS lowers it, so that one machine can test every kernel.
int vectorBytes();

#ifdef __x86_64__
template <class Kernel>
__attribute__((target("avx512f,avx512vl,avx512dq,avx2,fma"), noinline)) void runAvx512(
    const Kernel& kernel) {
  kernel(Width<64>{});
}

template <class Kernel>
__attribute__((target("avx2,fma"), noinline)) void runAvx2(const Kernel& kernel) {
  kernel(Width<32>{});
}
#endif

/// Calls `kernel(Width<bytes>)`, compiled for the best instruction set of this processor.
template <class Kernel>
void vectorized(const Kernel& kernel) {
#ifdef __x86_64__
  if (vectorBytes() == 64) return runAvx512(kernel);
  if (vectorBytes() == 32) return runAvx2(kernel);
#endif
  kernel(Width<16>{});
}

}  // namespace twoscale
