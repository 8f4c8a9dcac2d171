#pragma once

#include "core/sparse/matrix.hpp"
#include "core/support/threads.hpp"

namespace twoscale {

/// A sparse matrix of dense blocks, each `height` by `width` and stored by rows. It owns nothing.
template <class Real>
struct BlockView {
  const Lists& columnsOf;
  Index columns;
  Index height;
  Index width;
  const Real* values;

  Index rows() const { return columnsOf.size(); }
  const Real* block(Index slot) const { return values + slot * height * width; }
};

template <class Real>
struct BlockMatrix {
  Lists columnsOf;
  Index columns = 0;
  Index height = 0;
  Index width = 0;
  std::vector<Real> values;

  BlockView<Real> view() const { return {columnsOf, columns, height, width, values.data()}; }
};

inline BlockView<double> nodalBlocks(const Matrix& matrix) {
  const Pattern& pattern = matrix.pattern();
  return {pattern.neighbours, pattern.nodes(), pattern.components, pattern.components,
          matrix.block(0)};
}

/// y = base + sign A x, for 1 or 8 interleaved vectors. `base` may be null, or `y`.
template <class Real>
void multiply(const BlockView<Real>& a, const Real* x, const Real* base, Real sign, Real* y,
              Index vectors, Threads& threads);

BlockMatrix<double> product(const BlockView<double>& a, const BlockView<double>& b,
                            Threads& threads);

/// The result's columns are sorted.
BlockMatrix<double> transposed(const BlockView<double>& a);

/// diagonal a, in single precision; `diagonal` has one square block for each row, or is empty.
BlockMatrix<float> scaledSingle(In<double> diagonal, const BlockView<double>& a, Threads& threads);

}  // namespace twoscale
