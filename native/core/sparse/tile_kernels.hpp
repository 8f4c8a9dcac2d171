#pragma once

// Dense kernels on tiles: eight columns of a strip, as [column][row].

#include <cmath>

#include "core/support/simd.hpp"

namespace twoscale {

constexpr Index tileSize = lanes * lanes;

/// Strips that one pass of the product covers; they share the loads of its right factor.
constexpr Index stripsPerPass = 3;

/// c[s] -= a[s] b' over `depth` columns, for `Columns` columns of the tiles, summed in registers.
template <class Real, int Bytes, int Strips, int Columns>
TWOSCALE_INLINE inline void subtractRegisterBlock(Real* const* c, const Real* const* a,
                                                  const Real* b, Index depth, Index firstColumn) {
  using Rows = Pack<Real, Bytes>;
  Rows sum[Strips][Columns];
#pragma GCC unroll 24
  for (int i = 0; i < Strips * Columns; ++i) sum[i / Columns][i % Columns] = Rows::zero();
  for (Index k = 0; k < depth * lanes; k += lanes) {
    Rows left[Strips];
#pragma GCC unroll 3
    for (int s = 0; s < Strips; ++s) left[s] = Rows::load(a[s] + k);
#pragma GCC unroll 8
    for (int j = 0; j < Columns; ++j) {
      const Real right = b[k + firstColumn + j];
#pragma GCC unroll 3
      for (int s = 0; s < Strips; ++s) sum[s][j] += left[s] * right;
    }
  }
#pragma GCC unroll 24
  for (int i = 0; i < Strips * Columns; ++i)
    sum[i / Columns][i % Columns].subtractFrom(c[i / Columns] +
                                               (firstColumn + i % Columns) * lanes);
}

/// c[s] -= a[s] b' for up to `stripsPerPass` tiles.
template <class Real, int Bytes>
TWOSCALE_INLINE inline void subtractProduct(Real* const* c, const Real* const* a, const Real* b,
                                            Index strips, Index depth) {
  if constexpr (Bytes == 64) {  // 32 registers
    if (strips == 3) subtractRegisterBlock<Real, Bytes, 3, lanes>(c, a, b, depth, 0);
    if (strips == 2) subtractRegisterBlock<Real, Bytes, 2, lanes>(c, a, b, depth, 0);
    if (strips == 1) subtractRegisterBlock<Real, Bytes, 1, lanes>(c, a, b, depth, 0);
  } else {  // 16 registers, of which eight hold sums
    constexpr int columns = lanes / Pack<Real, Bytes>::registers;
    for (Index s = 0; s < strips; ++s)
      for (Index j = 0; j < lanes; j += columns)
        subtractRegisterBlock<Real, Bytes, 1, columns>(c + s, a + s, b, depth, j);
  }
}

/// tile = tile T^-T, for a lower triangle T that has its diagonal inverted.
template <class Real, int Bytes>
TWOSCALE_INLINE inline void divideByTriangle(Real* tile, const Real* triangle) {
  using Rows = Pack<Real, Bytes>;
  Rows x[lanes];
#pragma GCC unroll 8
  for (Index j = 0; j < lanes; ++j) {
    x[j] = Rows::load(tile + j * lanes);
#pragma GCC unroll 8
    for (Index k = 0; k < j; ++k) x[j] -= x[k] * triangle[k * lanes + j];
    x[j] = x[j] * triangle[j * lanes + j];
    x[j].store(tile + j * lanes);
  }
}

/// Factorizes a diagonal tile as L U, with L in `lower` and U' in `upper`; as L L' if the two are
/// one tile. Diagonals are left inverted, with zeros above them. Returns the first pivot that is
/// not above its `smallest` (in magnitude, for L U), or -1.
template <class Real>
TWOSCALE_INLINE inline Index factorizeTile(Real* lower, Real* upper, const Real* smallest) {
  const bool cholesky = lower == upper;
  for (Index k = 0; k < lanes; ++k) {
    Real* l = lower + k * lanes;
    Real* u = upper + k * lanes;
    const Real pivot = l[k];
    if (!((cholesky ? pivot : std::abs(pivot)) > smallest[k])) return k;
    const Real inverse = 1 / (cholesky ? std::sqrt(pivot) : pivot);
    for (Index i = 0; i < k; ++i) l[i] = u[i] = 0;
    for (Index i = k + 1; i < lanes; ++i) l[i] *= inverse;
    for (Index j = k + 1; j < lanes; ++j)
      for (Index i = j; i < lanes; ++i) {
        lower[j * lanes + i] -= l[i] * u[j];
        if (!cholesky) upper[j * lanes + i] -= u[i] * l[j];
      }
    l[k] = 1;
    u[k] = inverse;
  }
  return -1;
}

}  // namespace twoscale
