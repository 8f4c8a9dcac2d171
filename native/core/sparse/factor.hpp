#pragma once

#include "core/sparse/frontal_matrix.hpp"
#include "core/support/buffer_pool.hpp"

namespace twoscale {

/// A multifrontal factorization of the nodal part of a bordered matrix: Cholesky, or L U with
/// pivots on the diagonal. The macro unknowns are not eliminated; their Schur complement remains.
template <class Real>
class Factor {
 public:
  explicit Factor(std::shared_ptr<const Symbolic> symbolic) : symbolic_(std::move(symbolic)) {}

  /// Nodal unknowns flagged in `fixed` are held at zero. Returns -1, or an unknown at which the
  /// matrix proved singular or, for Cholesky, not positive definite.
  Index factorize(const Matrix& matrix, In<std::uint8_t> fixed, bool cholesky, Threads& threads);

  /// corner - bottom blocks^-1 right, by rows.
  void schurComplement(Out<double> out) const;

  /// Solves in place for vectors stored end to end, with the macro unknowns held at zero. Their
  /// entries are left with the condensed right-hand side, b_macro - bottom x.
  void solve(Out<double> vectors) const;

  /// For each macro unknown, the vector that has 1 there, 0 in the others, and no nodal force.
  void macroModes(Out<double> vectors) const;

  bool isReadyFor(const Pattern& pattern) const {
    return halves_ > 0 && &pattern == symbolic_->pattern.get();
  }

  /// z = blocks^-1 r, for 1 or 8 interleaved vectors of nodal unknowns. `z` may be `r`.
  void precondition(const double* r, double* z, Index vectors, Threads& threads) const;

 private:
  Index factorizeFront(Index index, const Matrix& matrix, Threads& threads);
  void addMatrixEntries(const FrontalMatrix<Real>& f, const Matrix& matrix, Real* smallest) const;
  void gatherSchurComplement(const Matrix& matrix);
  void substitute(Out<double> vectors, bool forward) const;
  Real* panel(const Front& front, Index half) const {
    return values_.data() + half * symbolic_->factorSize + front.panelStart;
  }

  std::shared_ptr<const Symbolic> symbolic_;
  Index halves_ = 0;  // 0 while there is no valid factorization
  Buffer<Real> values_;
  std::vector<Buffer<Real>> updates_;  // [front], from its elimination until its parent's
  BufferPool<Real> spareUpdates_;
  std::vector<std::uint8_t> fixed_;
  std::vector<double> schur_;
};

}  // namespace twoscale
