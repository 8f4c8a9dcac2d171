#pragma once

#include "core/voxel/grid.hpp"

namespace twoscale {

/// How the voxels' moduli are stored; voxel_kernel.hpp lists the channels.
enum class ModuliKind : std::uint8_t { isotropic, general, atPoints };

/// [component][axis]
using Gradient = std::array<std::array<double, 3>, 3>;

/// The stiffness matrix of a grid of trilinear voxels, which is never formed. It is that of a
/// scalar field (1 component) or of a solid (3).
struct VoxelOperator {
  VoxelOperator(const Grid& grid, Index components, ModuliKind kind);

  /// out = A x;  or b - A x, given `b`;  or x + step scaling (b - A x), given `scaling` too.
  struct Result {
    float* out;
    const float* b = nullptr;
    const float* scaling = nullptr;  // one for each node
    float step = 0;
  };

  void apply(const float* x, const Result& result, Threads& threads) const;

  /// The same with a uniform gradient added to that of x. Returns the integral of the flux.
  Gradient apply(const float* x, const Gradient& macro, const Result& result,
                 Threads& threads) const;

  /// For each node, one over a bound on the stiffness there, so that the scaled matrix has no
  /// eigenvalue above 1. It is 0 in a pore.
  Buffer<float> smoothingScale(Threads& threads) const;

  /// For each voxel, with x fastest, the most that it adds to that bound at one of its nodes.
  std::vector<float> voxelBounds() const;

  Grid grid;
  Index components;
  ModuliKind kind;
  Index channels;
  Buffer<float> moduli;
};

}  // namespace twoscale
