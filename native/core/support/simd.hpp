#pragma once

#include <utility>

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
  TWOSCALE_INLINE static Pack all(Real value) {
    Pack pack;
    each([&](int i) TWOSCALE_INLINE { pack.part[i] = Register{} + value; });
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
  TWOSCALE_INLINE Pack operator+(const Pack& other) const {
    Pack sum = *this;
    sum += other;
    return sum;
  }
  TWOSCALE_INLINE Pack operator-(const Pack& other) const {
    Pack difference = *this;
    difference -= other;
    return difference;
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

/// One number, with the interface of `Pack`, so that a kernel serves one vector or eight.
template <class Real>
struct Single {
  Real value;
  TWOSCALE_INLINE static Single zero() { return {0}; }
  TWOSCALE_INLINE static Single load(const Real* from) { return {*from}; }
  TWOSCALE_INLINE void store(Real* to) const { *to = value; }
  TWOSCALE_INLINE void operator+=(Single other) { value += other.value; }
  TWOSCALE_INLINE void subtractFrom(Real* target) const { *target -= value; }
  TWOSCALE_INLINE Single operator*(Real factor) const { return {value * factor}; }
};

/// Interleaves the low or high halves of two registers.
template <bool High, class Register, std::size_t... I>
TWOSCALE_INLINE inline Register interleaved(const Register& a, const Register& b,
                                            std::index_sequence<I...> /*lanes*/) {
  constexpr std::size_t n = sizeof...(I);
  return __builtin_shufflevector(a, b, (I / 2 + (High ? n / 2 : 0) + I % 2 * n)...);
}

/// to(j)[i] = from(i)[j] for eight by eight doubles, given functions for the rows' addresses.
template <int Bytes, class From, class To>
TWOSCALE_INLINE inline void transposeTile(const From& from, const To& to) {
  using Register = typename Pack<double, Bytes>::Register;
  constexpr Index n = Pack<double, Bytes>::perRegister;
  constexpr auto indices = std::make_index_sequence<n>{};
  for (Index i = 0; i < lanes; i += n)
    for (Index j = 0; j < lanes; j += n) {
      // log2(n) perfect shuffles transpose a square of n registers
      Register rows[2][n];
#pragma GCC unroll 8
      for (Index k = 0; k < n; ++k)
        rows[0][k] = *reinterpret_cast<const Register*>(from(i + k) + j);
      int side = 0;
#pragma GCC unroll 3
      for (Index span = 1; span < n; span *= 2, side = 1 - side)
#pragma GCC unroll 4
        for (Index k = 0; k < n / 2; ++k) {
          rows[1 - side][2 * k] = interleaved<false>(rows[side][k], rows[side][k + n / 2], indices);
          rows[1 - side][2 * k + 1] =
              interleaved<true>(rows[side][k], rows[side][k + n / 2], indices);
        }
#pragma GCC unroll 8
      for (Index k = 0; k < n; ++k) *reinterpret_cast<Register*>(to(j + k) + i) = rows[side][k];
    }
}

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
#if defined(TWOSCALE_THIS_PROCESSOR_ONLY) && defined(__AVX512VL__)
  runAvx512(kernel);
#elif defined(TWOSCALE_THIS_PROCESSOR_ONLY) && defined(__AVX2__)
  runAvx2(kernel);
#else
#ifdef __x86_64__
  if (vectorBytes() == 64) return runAvx512(kernel);
  if (vectorBytes() == 32) return runAvx2(kernel);
#endif
  kernel(Width<16>{});
#endif
}

}  // namespace twoscale
