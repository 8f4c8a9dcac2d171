#pragma once

#include "core/assembly/strain_operator.hpp"
#include "core/element/reference_element.hpp"
#include "core/support/simd.hpp"

namespace twoscale {

/// Elements of one type with one strain operator. They are stored in batches of eight, one in each
/// vector lane; the last batch is filled up with elements of no weight.
struct Block {
  Block(const ReferenceElement& reference, In<int> connectivity, In<double> coordinates,
        StrainOperator strainOperator);

  StrainOperator strain;
  Index nodes;   // of one element
  Index points;  // of one element
  Index elements;
  /// All elements are shifted copies of the first, as voxels are, and share one batch of `basis`.
  bool congruent;
  Index firstInverted = -1;
  std::vector<int> connectivity;  // [element][node]
  Buffer<double> basis;           // [batch][basis entry][point][lane]
  Buffer<double> weight;          // [batch][point][lane]
  /// [element][node][node]: where the matrix has each pair; -1 where a node has several masters.
  std::vector<int> slots;

  Index batches() const { return ceilDivide(elements, lanes); }
  Index elementsIn(Index batch) const { return std::min(lanes, elements - batch * lanes); }
  double* basisOf(Index batch) const {
    return &basis[congruent ? 0 : batch * length(strain.basis) * points * lanes];
  }
  In<int> nodesOf(Index element) const {
    return In<int>(connectivity).subspan(element * nodes, nodes);
  }

  /// The volume of each point, as [element][point].
  void weights(Out<double> out) const;
};

}  // namespace twoscale
