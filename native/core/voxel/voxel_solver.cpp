#include "core/voxel/voxel_solver.hpp"

#include <utility>

#include "core/support/error.hpp"
#include "core/voxel/voxel_kernel.hpp"

namespace twoscale {

VoxelSolver::VoxelSolver(const Grid& grid, Index components, ModuliKind kind)
    : exact_(grid, components, kind), x_(grid.size(components)), residual_(x_.size()) {
  if (kind == ModuliKind::atPoints) averaged_.emplace(grid, components, ModuliKind::general);
}

void VoxelSolver::setModuli(In<float> table, In<int> rowOfVoxel) {
  const Grid& grid = exact_.grid;
  const Index channels = exact_.channels;
  require(!averaged_ && length(rowOfVoxel) == grid.count() &&
              allBelow(rowOfVoxel, length(table) / channels),
          "the moduli do not fit the grid");
  multigrid_.reset();
  const Index nx = grid.shape[0];
  for (Index row = 0; row < grid.rows(); ++row)
    for (Index channel = 0; channel < channels; ++channel) {
      float* run = &exact_.moduli[(row * channels + channel) * grid.stride()];
      for (Index i = 0; i < nx; ++i) run[i] = table[rowOfVoxel[row * nx + i] * channels + channel];
    }
}

void VoxelSolver::setTangents(In<int> voxels, In<double> tangents, double scale, bool bBar) {
  const Grid& grid = exact_.grid;
  const Index stride = grid.stride();
  const Index perPoint = tangents.size() == 36 ? 0 : 36;
  require(averaged_ && allBelow(voxels, grid.count()) &&
              (perPoint == 0 || length(tangents) == checkedProduct(length(voxels), 8 * 36)),
          "the tangents do not fit the grid");
  if (!averaged_) return;
  multigrid_.reset();
  for (Index e = 0; e < length(voxels); ++e) {
    float* exact = &exact_.moduli[grid.place(voxels[e], exact_.channels)];
    float* mean = &averaged_->moduli[grid.place(voxels[e], averaged_->channels)];
    double sum[36]{};
    for (Index point = 0; point < 8; ++point)
      for (Index k = 0; k < 36; ++k) {
        const double value = scale * tangents[(e * 8 + point) * perPoint + k];
        exact[(point * 36 + k) * stride] = static_cast<float>(value);
        sum[k] += value;
      }
    for (int i = 0; i < 6; ++i)
      for (int j = i; j < 6; ++j)
        mean[packedEntry(i, j, 6) * stride] =
            static_cast<float>((sum[i * 6 + j] + sum[j * 6 + i]) / 16);
    exact[(exact_.channels - 1) * stride] = mean[21 * stride] = bBar ? 1 : 0;
  }
}

void VoxelSolver::toGrid(In<float> vector, float* array) const {
  const Grid& grid = exact_.grid;
  const Index c = exact_.components;
  const Index nx = grid.shape[0];
  for (Index run = 0; run < grid.rows() * c; ++run, array += grid.stride()) {
    const float* from = &vector[run / c * nx * c + run % c];
    for (Index i = 0; i < nx; ++i) array[i] = from[i * c];
    std::fill(array + nx, array + grid.stride(), 0.0F);
  }
}

void VoxelSolver::fromGrid(const float* array, Out<float> vector) const {
  const Grid& grid = exact_.grid;
  const Index c = exact_.components;
  const Index nx = grid.shape[0];
  for (Index run = 0; run < grid.rows() * c; ++run, array += grid.stride()) {
    float* to = &vector[run / c * nx * c + run % c];
    for (Index i = 0; i < nx; ++i) to[i * c] = array[i];
  }
}

Index VoxelSolver::solve(const Problem& problem, Threads& threads) {
  const Index c = exact_.components;
  const Index size = exact_.grid.count() * c;
  const Index rows = c == 1 ? 3 : 6;
  require(length(problem.x) == size && length(problem.residual) == size &&
              (problem.load.empty() || length(problem.load) == size) &&
              length(problem.macroStrain) == rows && length(problem.stressIntegral) == rows,
          "the arrays do not fit the grid");
  if (!multigrid_) multigrid_.emplace(averaged_ ? *averaged_ : exact_, threads);

  const auto rowOf = [&](int i, int a) { return c == 1 ? a : strainRow(i, a); };
  Gradient macro{};
  for (int k = 0; k < 3 * c; ++k) {
    const int row = rowOf(k / 3, k % 3);
    macro[k / 3][k % 3] = problem.macroStrain[row] / (row < 3 ? 1 : 2);
  }
  const VectorSpace<float> space{x_.size() / lanes, 1, threads};
  // Finds the true residual and stress, and returns the energy of the field, if it is not loaded.
  const auto evaluate = [&] {
    if (problem.load.empty())
      std::fill_n(residual_.data(), residual_.size(), 0.0F);
    else
      toGrid(problem.load, residual_.data());
    const Gradient flux =
        exact_.apply(x_.data(), macro, {residual_.data(), residual_.data()}, threads);
    double energy = -space.dot(x_.data(), residual_.data())[0];
    for (int k = 0; k < 3 * c; ++k) {
      problem.stressIntegral[rowOf(k / 3, k % 3)] = flux[k / 3][k % 3];
      energy += macro[k / 3][k % 3] * flux[k / 3][k % 3];
    }
    return problem.load.empty() ? energy : 0;
  };

  // An ordinary cell converges before its net force matters, and is spared the sweeps.
  Index unbalanced = multigrid_->hasClusters() ? 0 : 20;
  const auto precondition = [&](const float* residual, float* out) {
    if (unbalanced-- <= 0) multigrid_->balance(residual_.data());
    multigrid_->precondition(residual, out, threads);
  };

  toGrid(problem.x, x_.data());
  Accuracy accuracy{{}, {}, problem.mostIterations, problem.symmetric};
  Index total = 0;
  // Next to stiff clusters the energy falls so far that rounding spoils the updated residual. A
  // rough pass then comes first, and the accurate one starts from a true residual.
  double tolerance = std::max(problem.tolerance, multigrid_->hasClusters() ? 0.3 : 0);
  for (double energy = evaluate();; tolerance = problem.tolerance) {
    accuracy.energy.fill(energy);
    accuracy.tolerance.fill(tolerance);
    const Index iterations = krylov_.solve(
        space, [&](const float* in, float* out) { exact_.apply(in, {out}, threads); }, precondition,
        accuracy, x_.data(), residual_.data());
    if (iterations < 0) return -1;
    total += iterations;
    const double before = std::exchange(energy, evaluate());
    if (tolerance == problem.tolerance && !(energy > 0 && energy < before / 30)) break;
  }
  fromGrid(x_.data(), problem.x);
  fromGrid(residual_.data(), problem.residual);
  return total;
}

}  // namespace twoscale
