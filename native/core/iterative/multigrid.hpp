#pragma once

#include <optional>

#include "core/iterative/coarsening.hpp"
#include "core/sparse/factor.hpp"

namespace twoscale {

/// An algebraic multigrid V-cycle on the nodal part of a matrix. Its levels are built in double
/// precision and applied in single.
class Multigrid {
 public:
  /// `nullModes` is [nodal unknown][mode]. `parents` is that of `coarsenToCorners`, or empty.
  Multigrid(const Matrix& matrix, In<double> nullModes, In<int> parents);

  /// False if the coarsest level is singular.
  bool build(const Matrix& matrix, In<std::uint8_t> fixed, bool symmetric, Threads& threads);

  bool isReadyFor(const Pattern& pattern) const { return coarsest_ && &pattern == pattern_.get(); }

  /// Approximates z = A^-1 r for 1 or 8 interleaved vectors.
  void precondition(const double* r, double* z, Index vectors, Threads& threads);

 private:
  /// Its equations are scaled by the inverse diagonal blocks, and so is what it hands down.
  struct Level {
    BlockMatrix<float> matrix;
    BlockMatrix<float> prolongation;
    BlockMatrix<float> restriction;
    double largest = 0;
    Buffer<float> b, x, step, residual;

    Index size() const { return matrix.columns * matrix.height; }
  };

  bool factorizeCoarsest(const BlockView<double>& a, const Diagonal& diagonal, bool symmetric,
                         Threads& threads);
  void cycle(Index index, Index vectors, Threads& threads);
  static void smooth(Level& level, bool fromZero, Index vectors, Threads& threads);

  std::shared_ptr<const Pattern> pattern_;
  NullModes nullModes_;
  std::vector<int> parents_;
  BlockMatrix<float> finestInverses_;
  std::vector<Level> levels_;
  std::optional<Factor<double>> coarsest_;
  Index coarsestSize_ = 0;
};

}  // namespace twoscale
