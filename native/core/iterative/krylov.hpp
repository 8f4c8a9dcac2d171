#pragma once

#include "core/iterative/vector_space.hpp"

namespace twoscale {

/// When to stop: each vector's error, in the energy norm, is below its share of the solution.
struct Accuracy {
  Scalars tolerance;
  /// The energy of the first guess, where the iteration minimizes one that does not tend to zero
  /// (a cell under a macro strain); or 0, to measure against the energy of the correction.
  Scalars energy;
  Index mostIterations;
  bool symmetric;
};

/// Flexible conjugate gradients. For an unsymmetric matrix it keeps more directions conjugate,
/// which makes it a truncated full orthogonalization method.
template <class Real>
class Krylov {
 public:
  /// out = M in
  using Operator = std::function<void(const Real* in, Real* out)>;

  /// Improves `x`, given its `residual`, and keeps that up to date.
  /// Returns the iterations, or -1 if they did not converge.
  Index solve(const VectorSpace<Real>& space, const Operator& multiply,
              const Operator& precondition, const Accuracy& accuracy, Real* x, Real* residual);

 private:
  struct Direction {
    Buffer<Real> p;
    Buffer<Real> q;  // A p
    Scalars curvature;
  };
  std::array<Direction, 7> directions_;  // kept from solve to solve, to spare allocations
};

}  // namespace twoscale
