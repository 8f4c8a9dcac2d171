#include "core/iterative/bordered_solver.hpp"

#include "core/iterative/block_matrix.hpp"
#include "core/support/error.hpp"

namespace twoscale {
namespace {

/// The modes are numbered first, then the loads.
double* vectorOf(const BorderedProblem& problem, Index index, Index size) {
  const Index modes = length(problem.modes) / size;
  return index < modes ? &problem.modes[index * size] : &problem.loads[(index - modes) * size];
}

/// out[m][vector] -= the sum over i of a[i * stride + m] b[i][vector], for m below `count`.
void subtractProducts(const double* a, Index stride, Index count, const double* b, Index size,
                      Index width, double* out) {
  vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
    using Row = Pack<double, Bytes>;
    for (Index i = 0; i < size; ++i)
      for (Index m = 0; m < count; ++m) {
        if (width == 1)
          out[m] -= a[i * stride + m] * b[i];
        else
          (Row::load(b + i * lanes) * a[i * stride + m]).subtractFrom(out + m * lanes);
      }
  });
}

}  // namespace

Index BorderedSolver::solve(const Matrix& matrix, In<std::uint8_t> fixed,
                            const Preconditioner& precondition, const BorderedProblem& problem,
                            Threads& threads) {
  const Pattern& pattern = matrix.pattern();
  const Index modes = problem.modes.empty() ? 0 : pattern.macros;
  require(length(fixed) == pattern.nodalSize() && length(problem.modes) == modes * pattern.size() &&
              length(problem.schurComplement) == modes * modes &&
              length(problem.loads) % pattern.size() == 0,
          "the arrays do not fit the matrix");
  fixed_.clear();
  for (Index i = 0; i < length(fixed); ++i)
    if (fixed[i]) fixed_.push_back(i);

  const Index total = modes + length(problem.loads) / pattern.size();
  groups_.resize(ceilDivide(total, lanes));
  Index slowest = 0;
  for (Index g = 0; g < length(groups_); ++g) {
    Group& group = groups_[g];
    group.first = g * lanes;
    group.count = std::min(lanes, total - group.first);
    group.width = group.count == 1 ? 1 : lanes;
    load(group, matrix, problem);
    const Index iterations = iterate(group, matrix, precondition, problem, threads);
    if (iterations < 0) return -1;
    slowest = std::max(slowest, iterations);
  }
  store(pattern, problem);
  return slowest;
}

/// Sets x to the first guesses, and the residuals to the right-hand sides less the macro columns.
void BorderedSolver::load(Group& group, const Matrix& matrix, const BorderedProblem& problem) {
  const Index n = matrix.pattern().nodalSize();
  const Index macros = matrix.pattern().macros;
  const Index modes = length(problem.modes) / (n + macros);
  const Index width = group.width;
  const Index size = ceilDivide(n * width, lanes) * lanes;
  for (Buffer<double>* buffer : {&group.x, &group.residual}) {
    if (buffer->size() < size) *buffer = Buffer<double>(size);
    std::fill_n(buffer->data(), size, 0.0);
  }
  group.macroX.assign(macros * width, 0);
  group.macroResidual.assign(macros * width, 0);

  for (Index v = 0; v < group.count; ++v) {
    const Index index = group.first + v;
    const double* given = vectorOf(problem, index, n + macros);
    if (index >= modes) {
      for (Index i = 0; i < n; ++i) group.residual[i * width + v] = given[i];
      for (Index m = 0; m < macros; ++m) group.macroResidual[m * width + v] = given[n + m];
      continue;
    }
    const double* column = matrix.right() + index;
    for (Index i = 0; i < n; ++i) {
      group.x[i * width + v] = given[i];
      group.residual[i * width + v] = -column[i * macros];
    }
    group.macroX[index * width + v] = 1;
    for (Index m = 0; m < macros; ++m)
      group.macroResidual[m * width + v] = -matrix.corner()[m * macros + index];
  }
}

Index BorderedSolver::iterate(Group& group, const Matrix& matrix,
                              const Preconditioner& precondition, const BorderedProblem& problem,
                              Threads& threads) {
  const Index n = matrix.pattern().nodalSize();
  const Index macros = matrix.pattern().macros;
  const Index modes = length(problem.modes) / (n + macros);
  const Index width = group.width;
  const VectorSpace<double> space{ceilDivide(n * width, lanes), width, threads};
  double* x = group.x.data();
  double* residual = group.residual.data();
  const auto clearFixed = [&](double* vectors) {
    for (const Index i : fixed_) std::fill_n(vectors + i * width, width, 0.0);
  };
  const auto subtractBottom = [&](std::vector<double>& macroResidual) {
    subtractProducts(matrix.bottom(), macros, macros, x, n, width, macroResidual.data());
  };

  Accuracy accuracy{{}, {}, problem.mostIterations, problem.symmetric};
  accuracy.tolerance.fill(problem.loadTolerance);
  if (group.first < modes) {
    clearFixed(x);
    multiply<double>(nodalBlocks(matrix), x, residual, -1, residual, width, threads);
    std::vector<double> macroResidual = group.macroResidual;
    subtractBottom(macroResidual);
    const Scalars work = space.dot(x, residual);
    for (Index lane = 0; lane < lanes; ++lane) {
      const Index v = lane % width;
      if (group.first + v >= modes) continue;
      accuracy.tolerance[lane] = problem.modeTolerance;
      accuracy.energy[lane] = -work[lane] - macroResidual[(group.first + v) * width + v];
    }
  }
  clearFixed(residual);

  const Index iterations = krylov_.solve(
      space,
      [&](const double* in, double* out) {
        multiply<double>(nodalBlocks(matrix), in, nullptr, 1, out, width, threads);
        clearFixed(out);
      },
      [&](const double* in, double* out) { precondition(in, out, width); }, accuracy, x, residual);
  subtractBottom(group.macroResidual);
  return iterations;
}

void BorderedSolver::store(const Pattern& pattern, const BorderedProblem& problem) {
  const Index n = pattern.nodalSize();
  const Index macros = pattern.macros;
  const Index modes = length(problem.modes) / pattern.size();
  for (Group& group : groups_) {
    const Index width = group.width;
    // condensed = the macro residual + modes' (the nodal residual); here with its sign reversed
    std::vector<double> condensed(group.macroResidual);
    for (double& value : condensed) value = -value;
    for (const Group& other : groups_)
      if (other.first < modes)
        subtractProducts(other.x.data(), other.width, std::min(other.count, modes - other.first),
                         group.residual.data(), n, width, &condensed[other.first * width]);

    for (Index v = 0; v < group.count; ++v) {
      const Index index = group.first + v;
      double* out = vectorOf(problem, index, pattern.size());
      for (Index i = 0; i < n; ++i) out[i] = group.x[i * width + v];
      for (Index m = 0; m < macros; ++m) {
        out[n + m] = index < modes ? group.macroX[m * width + v] : -condensed[m * width + v];
        if (index < modes) problem.schurComplement[m * macros + index] = condensed[m * width + v];
      }
    }
  }
}

}  // namespace twoscale
