#pragma once

#include <optional>

#include "core/voxel/stiff_clusters.hpp"

namespace twoscale {

/// Geometric multigrid on voxels. A coarse voxel has the mean of the moduli that it covers, so
/// every level is free of matrices.
class VoxelMultigrid {
 public:
  /// `finest` must outlive this.
  VoxelMultigrid(const VoxelOperator& finest, Threads& threads);

  bool hasClusters() const { return levels_.front().clusters.has_value(); }

  /// Approximates x = A^-1 b.
  void precondition(const float* b, float* x, Threads& threads) { cycle(0, b, x, threads); }

  /// Removes the net force that rounding leaves. Nothing holds a periodic cell, so conjugate
  /// gradients would otherwise push it away until its strains are lost in rounding.
  void balance(float* forces) const;

 private:
  struct Level {
    const VoxelOperator* op = nullptr;
    std::unique_ptr<VoxelOperator> owned;
    std::optional<Transfer> down, up;
    std::optional<StiffClusters> clusters;
    Buffer<float> scale, b, x, work;
    int steps = 2;  // of smoothing, before and after
    double spread = 8;
    float largest = 1;  // eigenvalue
  };

  void findClusters();
  void cycle(Index index, const float* b, float* x, Threads& threads);

  std::vector<Level> levels_;
};

}  // namespace twoscale
