#include "core/voxel/voxel_multigrid.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace twoscale {
namespace {

/// The contrast from which stiff clusters get their own smoothing, and all levels more of it.
constexpr float highContrast = 60;

double shortestSpacing(const Grid& grid) {
  double shortest = INFINITY;
  for (int a = 0; a < 3; ++a)
    if (grid.shape[a] > 1) shortest = std::min(shortest, grid.spacing[a]);
  return shortest;
}

/// Halves the axes along which the voxels are shortest, since smoothing works only along those.
std::optional<Grid> coarsened(const Grid& fine) {
  const double shortest = shortestSpacing(fine);
  Grid coarse = fine;
  for (int a = 0; a < 3; ++a) {
    if (fine.spacing[a] > 1.5 * shortest) continue;
    coarse.shape[a] = ceilDivide(fine.shape[a], 2);
    coarse.spacing[a] *= static_cast<double>(fine.shape[a]) / static_cast<double>(coarse.shape[a]);
  }
  if (coarse.count() == 1) return std::nullopt;
  return coarse;
}

/// One over the roots of the Chebyshev polynomial that is smallest from 1 / spread to 1.
float stepLength(int step, int steps, double spread) {
  const double phase = std::cos(std::numbers::pi * (step + 0.5) / steps);
  return static_cast<float>(2 / (1 + 1 / spread + (1 - 1 / spread) * phase));
}

/// x = base + step scale b, where `base` may be null.
void scaleByNode(const VoxelOperator& op, const float* b, const float* scale, float step,
                 const float* base, float* x, Threads& threads) {
  const Index stride = op.grid.stride();
  const Index runs = op.grid.shape[1] * op.components;
  op.grid.forEachSlab(threads, [&](Index begin, Index end) {
    vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
      using P = Pack<float, Bytes>;
      for (Index run = begin * runs; run < end * runs; ++run) {
        const float* own = scale + run / op.components * stride;
        for (Index at = 0; at < stride; at += lanes) {
          P value = P::load(b + run * stride + at) * P::load(own + at) * step;
          if (base) value += P::load(base + run * stride + at);
          value.store(x + run * stride + at);
        }
      }
    });
  });
}

}  // namespace

VoxelMultigrid::VoxelMultigrid(const VoxelOperator& finest, Threads& threads) {
  levels_.emplace_back().op = &finest;
  while (true) {
    Level& level = levels_.back();
    const VoxelOperator& op = *level.op;
    const Index size = op.grid.size(op.components);
    level.scale = op.smoothingScale(threads);
    level.work = Buffer<float>(size);
    if (level.owned) {
      level.steps = 3;
      level.b = Buffer<float>(size);
      level.x = Buffer<float>(size);
    }
    const std::optional<Grid> grid = coarsened(op.grid);
    if (!grid) break;

    level.down = Transfer::restriction(op.grid, *grid);
    level.up = Transfer::interpolation(*grid, op.grid);
    auto coarse = std::make_unique<VoxelOperator>(*grid, op.components, op.kind);
    Transfer::averaging(op.grid, *grid)
        .apply(op.moduli.data(), coarse->moduli.data(), op.channels, false, threads);
    Level& next = levels_.emplace_back();
    next.op = coarse.get();
    next.owned = std::move(coarse);
  }
  findClusters();
}

void VoxelMultigrid::findClusters() {
  double threshold = 0;  // as a modulus
  for (Level& level : levels_) {
    const VoxelOperator& op = *level.op;
    const std::vector<float> bounds = op.voxelBounds();
    const double boundPerModulus = op.grid.voxelVolume() / std::pow(shortestSpacing(op.grid), 2);
    if (!level.owned) {
      float softest = INFINITY;
      float stiffest = 0;
      for (const float bound : bounds) {
        softest = bound > 0 ? std::min(softest, bound) : softest;
        stiffest = std::max(stiffest, bound);
      }
      if (!(stiffest > highContrast * softest)) return;
      threshold = std::sqrt(double{softest} * stiffest) / boundPerModulus;
    }
    level.clusters.emplace(op.grid, op.components, bounds, threshold * boundPerModulus);
    if (level.clusters->empty()) level.clusters.reset();
    level.steps = level.owned ? 6 : 4;
    level.spread = 24;
    level.largest = 1.2;  // nodes and clusters together overshoot a little
  }
}

void VoxelMultigrid::balance(float* forces) const {
  const Level& level = levels_.front();
  const Grid& grid = level.op->grid;
  const Index c = level.op->components;
  const auto forEachRun = [&](const auto& visit) {
    for (Index run = 0; run < grid.rows() * c; ++run)
      visit(run % c, forces + run * grid.stride(), &level.scale[run / c * grid.stride()]);
  };
  // Rounding errors grow with a node's stiffness, so that is the share which each takes back.
  const auto stiffness = [](float scale) { return scale > 0 ? 1 / scale : 0; };
  double net[3]{};
  double total = 0;
  forEachRun([&](Index component, const float* force, const float* scale) {
    net[component] += std::accumulate(force, force + grid.shape[0], 0.0);
    for (Index i = 0; component == 0 && i < grid.shape[0]; ++i) total += stiffness(scale[i]);
  });
  if (!(total > 0)) return;
  forEachRun([&](Index component, float* force, const float* scale) {
    const auto share = static_cast<float>(net[component] / total);
    for (Index i = 0; i < grid.shape[0]; ++i) force[i] -= share * stiffness(scale[i]);
  });
}

void VoxelMultigrid::cycle(Index index, const float* b, float* x, Threads& threads) {
  Level& level = levels_[index];
  const VoxelOperator& op = *level.op;
  const int steps = level.steps;
  const auto lengthOf = [&](int step) {
    return stepLength(step, steps, level.spread) / level.largest;
  };
  // Each step writes the other array. Their number is even, so the last one writes x.
  float* current = level.work.data();
  float* other = x;
  const auto relax = [&](const float* residual, const float* base, int step, float* out) {
    if (level.clusters) level.clusters->measure(residual, threads);
    scaleByNode(op, residual, level.scale.data(), lengthOf(step), base, out, threads);
    if (level.clusters) level.clusters->move(out, lengthOf(step), threads);
  };
  const auto smooth = [&](int step) {
    if (level.clusters) {
      op.apply(current, {other, b}, threads);
      relax(other, current, step, other);
    } else {
      op.apply(current, {other, b, level.scale.data(), lengthOf(step)}, threads);
    }
    std::swap(current, other);
  };

  relax(b, nullptr, 0, current);
  for (int step = 1; step < steps; ++step) smooth(step);
  if (level.down) {
    Level& next = levels_[index + 1];
    op.apply(current, {other, b}, threads);
    level.down->apply(other, next.b.data(), op.components, false, threads);
    cycle(index + 1, next.b.data(), next.x.data(), threads);
    level.up->apply(next.x.data(), current, op.components, true, threads);
  }
  for (int step = steps - 1; step >= 0; --step) smooth(step);
}

}  // namespace twoscale
