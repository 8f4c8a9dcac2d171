#pragma once

#include <array>

#include "core/sparse/symbolic.hpp"

namespace twoscale {

/// The numbers of a front. Half 0 is its lower triangle. For L U, half 1 is the transpose of its
/// upper triangle, laid out and treated alike; for Cholesky there is only half 0.
template <class Real>
struct FrontalMatrix {
  const Front& front;
  Index halves;
  std::array<Real*, 2> panel;
  std::array<Real*, 2> update;

  /// The half by whose transpose a half is multiplied.
  Index partner(Index half) const { return halves - 1 - half; }

  /// An entry in a pivot's column.
  Real& inPanel(Index half, Index row, Index column) const {
    return panel[half][front.stripStart(row / lanes) + column * lanes + row % lanes];
  }

  /// Eight rows by eight columns, counted in strips.
  Real* tile(Index half, Index strip, Index columnStrip) const {
    const Index square = front.pivotStrips();
    if (columnStrip < square)
      return panel[half] + front.stripStart(strip) + columnStrip * lanes * lanes;
    return update[half] + triangleSize(strip - square) + (columnStrip - square) * lanes * lanes;
  }

  /// Adds the update that a child left, which has `halves` triangles end to end.
  void addUpdate(const Front& child, const Real* childUpdate, Threads& threads) const;

  /// Eliminates the pivots. Returns the first that is not above its `smallest`, or -1.
  Index eliminate(const Real* smallest, Threads& threads) const;
};

}  // namespace twoscale
