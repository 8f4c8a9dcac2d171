// The iterative solvers, as src/core/iterative.ts calls them.

#include "core/iterative/bordered_solver.hpp"
#include "core/iterative/multigrid.hpp"
#include "interface/functions.hpp"

namespace twoscale {
namespace {

template <class Preconditioner>
Index solveWith(Context& context, BorderedSolver& solver, Preconditioner& preconditioner,
                const Matrix& matrix, In<std::uint8_t> fixed, Out<double> modes, Out<double> loads,
                Out<double> schurComplement, double modeTolerance, double loadTolerance,
                Index mostIterations, bool symmetric) {
  require(preconditioner.isReadyFor(matrix.pattern()), "the preconditioner is not ready");
  return solver.solve(
      matrix, fixed,
      [&](const double* r, double* z, Index vectors) {
        preconditioner.precondition(r, z, vectors, context.threads);
      },
      {modes, loads, schurComplement, modeTolerance, loadTolerance, mostIterations, symmetric},
      context.threads);
}

const Functions functions{
    {"krylov.create", +[](Context&) { return std::make_shared<BorderedSolver>(); }},
    {"multigrid.iterate", solveWith<Multigrid>},
    {"singleFactor.iterate", solveWith<Factor<float>>},
    {"doubleFactor.iterate", solveWith<Factor<double>>},
    {"multigrid.create",
     +[](Context&, const Matrix& matrix, In<double> nullModes, In<int> parents) {
       return std::make_shared<Multigrid>(matrix, nullModes, parents);
     }},
    {"multigrid.build",
     +[](Context& context, Multigrid& multigrid, const Matrix& matrix, In<std::uint8_t> fixed,
         bool symmetric) { return multigrid.build(matrix, fixed, symmetric, context.threads); }},
};

}  // namespace
}  // namespace twoscale
