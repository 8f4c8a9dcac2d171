#pragma once

#include "core/iterative/krylov.hpp"
#include "core/sparse/matrix.hpp"

namespace twoscale {

/// What to solve a bordered matrix for. Vectors are stored end to end, as for `Factor`.
struct BorderedProblem {
  /// One for each macro unknown, or none. First guesses, which become the modes.
  Out<double> modes;
  /// Right-hand sides, which become the solutions with the condensed right-hand side at their end.
  Out<double> loads;
  /// Written if there are modes.
  Out<double> schurComplement;
  double modeTolerance;
  double loadTolerance;
  Index mostIterations;
  bool symmetric;
};

/// Finds by iteration what `Factor` finds by elimination, eight vectors at a time. What is
/// condensed on the macro unknowns is taken in its energy form, whose error is the square of the
/// solution's.
class BorderedSolver {
 public:
  using Preconditioner = std::function<void(const double* r, double* z, Index vectors)>;

  /// Returns the iterations of the slowest vector, or -1, in which case the arrays are unchanged.
  Index solve(const Matrix& matrix, In<std::uint8_t> fixed, const Preconditioner& precondition,
              const BorderedProblem& problem, Threads& threads);

 private:
  /// Vectors that are solved together, as [unknown][vector], the macro unknowns included.
  struct Group {
    Index first = 0;
    Index count = 0;
    Index width = 0;  // 1 or 8
    Buffer<double> x, residual;
    std::vector<double> macroX, macroResidual;
  };

  static void load(Group& group, const Matrix& matrix, const BorderedProblem& problem);
  Index iterate(Group& group, const Matrix& matrix, const Preconditioner& precondition,
                const BorderedProblem& problem, Threads& threads);
  void store(const Pattern& pattern, const BorderedProblem& problem);

  Krylov<double> krylov_;
  std::vector<Group> groups_;
  std::vector<Index> fixed_;
};

}  // namespace twoscale
