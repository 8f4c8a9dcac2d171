#pragma once

#include "core/sparse/matrix.hpp"
#include "core/support/simd.hpp"
#include "core/support/threads.hpp"

namespace twoscale {

/// Numbers in a lower triangle of `strips` strips. See `Front`.
constexpr Index triangleSize(Index strips) { return lanes * lanes * strips * (strips + 1) / 2; }

/// A dense matrix in which some unknowns, its pivots, are eliminated together.
///
/// Its lower triangle is stored in strips of eight rows, each as [column][row], so that the dense
/// kernels read it as it lies. The pivots' columns form the panel, which is kept as part of the
/// factor. The rest, on the boundary unknowns, is the update that the parent front takes over.
/// Pivots and boundary are each padded to whole strips; the macro unknowns end every boundary.
struct Front {
  Index firstNode = 0;  // a position in the order of elimination
  Index nodes = 0;
  Index pivots = 0;
  Index boundary = 0;
  Index firstDescendant = 0;
  std::int64_t panelStart = 0;
  double subtreeFlops = 0;
  std::vector<int> children;
  std::vector<int> boundaryNodes;  // positions, ascending
  std::vector<int> rowInParent;    // for each boundary unknown

  Index pivotStrips() const { return ceilDivide(pivots, lanes); }
  Index boundaryStrips() const { return ceilDivide(boundary, lanes); }
  Index strips() const { return pivotStrips() + boundaryStrips(); }
  Index firstBoundaryRow() const { return pivotStrips() * lanes; }

  /// Where a strip starts in the panel.
  Index stripStart(Index strip) const {
    const Index square = pivotStrips();
    if (strip <= square) return triangleSize(strip);
    return triangleSize(square) + (strip - square) * square * lanes * lanes;
  }

  /// The row of the first unknown of the node at a position.
  Index rowOf(Index position, Index components) const {
    if (position < firstNode + nodes) return (position - firstNode) * components;
    const auto found = std::lower_bound(boundaryNodes.begin(), boundaryNodes.end(), position);
    return firstBoundaryRow() + (found - boundaryNodes.begin()) * components;
  }
};

/// All of a factorization that depends on the pattern alone.
struct Symbolic {
  Symbolic(std::shared_ptr<const Pattern> pattern, Threads& threads);

  /// A block of the matrix in a pivot node's column, on or below the diagonal once ordered.
  struct Entry {
    int node;  // of its row
    int row;   // in the front
    int slot;
    int mirrorSlot;  // of the transposed block
  };

  std::shared_ptr<const Pattern> pattern;
  std::vector<int> order;     // the node at each position
  std::vector<Front> fronts;  // children before parents
  std::vector<int> roots;
  std::vector<int> entryStart;  // [position]
  std::vector<Entry> entries;
  std::int64_t factorSize = 0;  // numbers in one triangle
  double flops = 0;             // of a Cholesky factorization
  Index mostStrips = 0;

 private:
  void findBoundaries(const std::vector<int>& position);
  void locateEntries(const std::vector<int>& position);
};

}  // namespace twoscale
