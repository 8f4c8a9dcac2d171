#pragma once

#include <cmath>

#include "core/support/arrays.hpp"

namespace twoscale {

/// Overwrites `rhs` (n x columns) with matrix^-1 rhs, and destroys `matrix` (n x n); both by rows.
/// Gauss-Jordan with row pivoting, for the few regular systems that setting up an element needs.
inline void solveSmall(double* matrix, double* rhs, Index n, Index columns) {
  for (Index k = 0; k < n; ++k) {
    Index pivot = k;
    for (Index i = k + 1; i < n; ++i)
      if (std::abs(matrix[i * n + k]) > std::abs(matrix[pivot * n + k])) pivot = i;
    if (pivot != k) {
      std::swap_ranges(matrix + k * n, matrix + (k + 1) * n, matrix + pivot * n);
      std::swap_ranges(rhs + k * columns, rhs + (k + 1) * columns, rhs + pivot * columns);
    }
    const double inverse = 1 / matrix[k * n + k];
    for (Index j = 0; j < n; ++j) matrix[k * n + j] *= inverse;
    for (Index j = 0; j < columns; ++j) rhs[k * columns + j] *= inverse;
    for (Index i = 0; i < n; ++i) {
      if (i == k) continue;
      const double factor = matrix[i * n + k];
      for (Index j = 0; j < n; ++j) matrix[i * n + j] -= factor * matrix[k * n + j];
      for (Index j = 0; j < columns; ++j) rhs[i * columns + j] -= factor * rhs[k * columns + j];
    }
  }
}

}  // namespace twoscale
