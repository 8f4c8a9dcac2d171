#pragma once

// The forces of trilinear voxels, eight along x at a time.
//
// A Hadamard transform turns the eight corner values into the amplitudes of 1, x, y, xy, z, xz, yz
// and xyz, numbered by their bits. A derivative then only drops a bit, and the modes are orthogonal
// over the voxel, so the 24 x 24 product falls apart into a few small ones. The result is exactly
// that of the fully integrated hex8.

#include "core/support/simd.hpp"

#define TWOSCALE_UNROLL _Pragma("GCC unroll 36")

namespace twoscale {

/// Whether the derivative along an axis has a mode.
constexpr bool hasMode(int mode, int axis) { return (mode >> axis & 1) == 0; }

/// The row of the symmetric gradient, in the order 11, 22, 33, 12, 13, 23.
constexpr int strainRow(int i, int j) { return i == j ? i : i + j + 2; }

/// The place of an entry in the packed upper triangle of a symmetric matrix.
constexpr int packedEntry(int i, int j, int n) {
  return i > j ? packedEntry(j, i, n) : i * n - i * (i + 1) / 2 + j;
}

/// From corners to modes; `Back` is the transpose.
template <bool Back, class P>
TWOSCALE_INLINE inline void hadamard(P* x) {
  TWOSCALE_UNROLL
  for (int bit = 1; bit < 8; bit *= 2) {
    TWOSCALE_UNROLL
    for (int low = 0; low < 8; ++low) {
      if ((low & bit) != 0) continue;
      const P a = x[low], b = x[low | bit];
      x[low] = Back ? a - b : a + b;
      x[low | bit] = Back ? a + b : b - a;
    }
  }
}

// Each kind of moduli turns gradients g[mode][component][axis] into fluxes, in place. `at(channel)`
// loads a channel of the eight voxels.

/// Channels: the conductivity. Or lambda, mu, and lambda for the higher modes, which B-bar lowers.
template <int Components>
struct IsotropicModuli {
  static constexpr int channels = Components;

  template <class P, class At>
  TWOSCALE_INLINE static void respond(P (&g)[8][Components][3], const At& at) {
    TWOSCALE_UNROLL
    for (int mode = 0; mode < 7; ++mode) {
      if constexpr (Components == 1) {
        TWOSCALE_UNROLL
        for (int a = 0; a < 3; ++a) g[mode][0][a] = g[mode][0][a] * at(0);
      } else {
        const int first = hasMode(mode, 0) ? 0 : hasMode(mode, 1) ? 1 : 2;
        P trace = g[mode][first][first];
        TWOSCALE_UNROLL
        for (int a = 1; a < 3; ++a)
          if (a > first && hasMode(mode, a)) trace += g[mode][a][a];
        const P pressure = trace * at(mode == 0 ? 0 : 2);
        TWOSCALE_UNROLL
        for (int a = 0; a < 3; ++a) {
          g[mode][a][a] = pressure + g[mode][a][a] * (at(1) + at(1));
          const int b = (a + 1) % 3;
          P shear = hasMode(mode, a) ? g[mode][b][a] : g[mode][a][b];
          if (hasMode(mode, a) && hasMode(mode, b)) shear += g[mode][a][b];
          g[mode][a][b] = g[mode][b][a] = shear * at(1);
        }
      }
    }
  }
};

/// Takes the dilatation out of a higher mode, where `bBar` is 1.
template <class P>
TWOSCALE_INLINE inline void project(P* strain, const P& bBar) {
  const P mean = (strain[0] + strain[1] + strain[2]) * bBar * (1.0F / 3);
  TWOSCALE_UNROLL
  for (int i = 0; i < 3; ++i) strain[i] -= mean;
}

template <class P>
TWOSCALE_INLINE inline void symmetricPart(const P (&g)[3][3], P* strain) {
  TWOSCALE_UNROLL
  for (int i = 0; i < 3; ++i) {
    strain[i] = g[i][i];
    strain[strainRow(i, (i + 1) % 3)] = g[i][(i + 1) % 3] + g[(i + 1) % 3][i];
  }
}

/// out = D in, where entry(i, j) loads an entry of D.
template <int N, class P, class Entry>
TWOSCALE_INLINE inline void applyModuli(const P* in, P* out, const Entry& entry) {
  TWOSCALE_UNROLL
  for (int i = 0; i < N; ++i) {
    out[i] = entry(i, 0) * in[0];
    TWOSCALE_UNROLL
    for (int j = 1; j < N; ++j) out[i] += entry(i, j) * in[j];
  }
}

/// Channels: the packed upper triangle of the moduli, and for a solid 1 where B-bar is used.
template <int Components>
struct GeneralModuli {
  static constexpr int rows = Components == 1 ? 3 : 6;
  static constexpr int channels = Components == 1 ? 6 : 22;

  template <class P, class At>
  TWOSCALE_INLINE static void respond(P (&g)[8][Components][3], const At& at) {
    const auto entry = [&](int i, int j) TWOSCALE_INLINE { return at(packedEntry(i, j, rows)); };
    for (int mode = 0; mode < 7; ++mode) {
      P stress[rows];
      if constexpr (Components == 1) {
        applyModuli<rows>(g[mode][0], stress, entry);
      } else {
        P strain[rows];
        symmetricPart(g[mode], strain);
        if (mode > 0) project(strain, at(21));
        applyModuli<rows>(strain, stress, entry);
        if (mode > 0) project(stress, at(21));
      }
      TWOSCALE_UNROLL
      for (int k = 0; k < 3 * Components; ++k)
        g[mode][k / 3][k % 3] = stress[Components == 1 ? k : strainRow(k / 3, k % 3)];
    }
  }
};

/// Channels: a 6 x 6 tangent at each of the eight Gauss points, and 1 where B-bar is used.
struct PointModuli {
  static constexpr int channels = 8 * 36 + 1;

  template <class P, class At>
  TWOSCALE_INLINE static void respond(P (&g)[8][3][3], const At& at) {
    P values[6][8];  // [row][mode, or point]
    const auto withRows = [&](int k, const auto& change) TWOSCALE_INLINE {
      P rows[6];
      for (int i = 0; i < 6; ++i) rows[i] = values[i][k];
      change(rows);
      for (int i = 0; i < 6; ++i) values[i][k] = rows[i];
    };
    for (int mode = 0; mode < 8; ++mode) {
      P strain[6];
      symmetricPart(g[mode], strain);
      if (mode > 0) project(strain, at(channels - 1));
      for (int i = 0; i < 6; ++i) values[i][mode] = strain[i];
    }
    for (auto& row : values) hadamard<true>(row);
    for (int point = 0; point < 8; ++point)
      withRows(point, [&](P* rows) TWOSCALE_INLINE {
        P stress[6];
        applyModuli<6>(rows, stress,
                       [&](int i, int j) TWOSCALE_INLINE { return at(point * 36 + i * 6 + j); });
        for (int i = 0; i < 6; ++i) rows[i] = stress[i] * 0.125F;
      });
    for (auto& row : values) hadamard<false>(row);
    for (int mode = 0; mode < 7; ++mode)
      withRows(mode, [&](P* rows) TWOSCALE_INLINE {
        if (mode > 0) project(rows, at(channels - 1));
        for (int k = 0; k < 9; ++k) g[mode][k / 3][k % 3] = rows[strainRow(k / 3, k % 3)];
      });
  }
};

/// What is the same for all voxels of a grid, scaled so that energies are plain sums of squares.
struct VoxelShape {
  float derivative[7][3];  // [mode][axis]
  float macroGradient[3][3];
};

/// Turns corner values u[component][corner] into corner forces, and adds the mean flux to `sum`.
template <class Moduli, int Components, bool WithMacro, class P, class At>
TWOSCALE_INLINE inline void voxelForces(P (&u)[Components][8], const VoxelShape& shape,
                                        const At& at, P (&sum)[Components][3]) {
  P g[8][Components][3];
  TWOSCALE_UNROLL
  for (int i = 0; i < Components; ++i) {
    hadamard<false>(u[i]);
    TWOSCALE_UNROLL
    for (int k = 0; k < 24; ++k) {
      const int mode = k / 3, a = k % 3;
      g[mode][i][a] =
          hasMode(mode, a) ? u[i][mode | 1 << a] * shape.derivative[mode % 7][a] : P::zero();
      if (WithMacro && mode == 0) g[0][i][a] += P::all(shape.macroGradient[i][a]);
    }
  }
  Moduli::respond(g, at);
  TWOSCALE_UNROLL
  for (int i = 0; i < Components; ++i) {
    u[i][0] = P::zero();
    TWOSCALE_UNROLL
    for (int k = 3; k < 24; ++k) {
      const int mode = k / 3, a = k % 3;
      if (hasMode(mode, a)) continue;
      const int lower = mode ^ 1 << a;
      const P term = g[lower][i][a] * shape.derivative[lower][a];
      u[i][mode] = (mode & ((1 << a) - 1)) == 0 ? term : u[i][mode] + term;
      if (WithMacro && lower == 0) sum[i][a] += g[0][i][a];
    }
    hadamard<true>(u[i]);
  }
}

}  // namespace twoscale
