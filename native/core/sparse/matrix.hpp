#pragma once

#include <memory>

#include "core/support/arrays.hpp"

namespace twoscale {

/// Where a matrix has entries. The unknowns are `components` for each node, node by node, and then
/// `macros` more that couple to all others.
struct Pattern {
  Lists neighbours;  // of each node, itself included; sorted and symmetric
  Index components = 0;
  Index macros = 0;

  Index nodes() const { return neighbours.size(); }
  Index nodalSize() const { return nodes() * components; }
  Index size() const { return nodalSize() + macros; }

  /// The position in `neighbours.items` of a pair of nodes that is there.
  int slot(int row, int column) const {
    const In<int> columns = neighbours[row];
    const auto found = std::lower_bound(columns.begin(), columns.end(), column);
    return neighbours.start[row] + static_cast<int>(found - columns.begin());
  }
};

/// A bordered block-sparse matrix:  [ blocks  right  ]
///                                  [ bottom  corner ]
class Matrix {
 public:
  explicit Matrix(std::shared_ptr<const Pattern> pattern);

  const Pattern& pattern() const { return *pattern_; }
  const std::shared_ptr<const Pattern>& sharedPattern() const { return pattern_; }

  double* block(Index slot) const { return values_.data() + slot * blockSize_; }  // by rows
  double* right() const { return block(length(pattern_->neighbours.items)); }  // [unknown][macro]
  double* bottom() const { return right() + borderSize_; }                     // [unknown][macro]
  double* corner() const { return bottom() + borderSize_; }                    // by rows

  void clear();
  void copyFrom(const Matrix& other);
  /// y = A x, for any number of vectors stored end to end.
  void multiply(In<double> x, Out<double> y) const;

 private:
  std::shared_ptr<const Pattern> pattern_;
  Index blockSize_;
  Index borderSize_;
  Buffer<double> values_;
};

}  // namespace twoscale
