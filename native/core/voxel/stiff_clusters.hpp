#pragma once

#include "core/voxel/voxel_operator.hpp"

namespace twoscale {

/// Connected groups of very stiff voxels, which smoothing moves as rigid bodies.
///
/// Smoothing node by node cannot move such a group, and a coarser grid fuses it with its
/// neighbours, so without this the iterations would grow with the contrast.
class StiffClusters {
 public:
  /// `stiffness` has a bound for each voxel, as `VoxelOperator::voxelBounds` gives them.
  StiffClusters(const Grid& grid, Index components, In<float> stiffness, float threshold);

  bool empty() const { return clusters_.empty(); }

  /// Finds the rigid motion with which each cluster answers a residual.
  void measure(const float* residual, Threads& threads);

  /// x += step (those motions)
  void move(float* x, float step, Threads& threads) const;

 private:
  using Offset = std::array<int, 3>;

  /// Nodes that follow each other along x.
  struct Run {
    Index place;
    Index count;
    Index body;
    Offset offset;  // of the first, from the cluster's first node, not wrapped round
  };

  /// Bodies, that hinge on each other at necks, edges or corners.
  struct Cluster {
    std::vector<int> bodies;  // a voxel that stands for each
    std::vector<Run> runs;
    /// Of soft voxels and hinges, against each body's translation and rotation; then its inverse.
    std::vector<double> resistance;
    std::vector<double> motion;
    bool isHeld = false;
  };

  struct Labels {
    std::vector<int> cluster;  // [node], or -1
    std::vector<Offset> offset;
    std::vector<std::vector<Offset>> periods;  // [cluster]: shifts by which it meets itself
  };

  Labels label(In<float> stiffness, float threshold) const;
  void addSpring(Cluster& cluster, const Offset& offset, double weight, Index body, Index other,
                 bool translates) const;
  void invertResistance(Cluster& cluster, const std::vector<Offset>& periods) const;
  template <class Work>
  void forEachCluster(Threads& threads, const Work& work) const;

  Grid grid_;
  Index components_;
  std::vector<Cluster> clusters_;
};

}  // namespace twoscale
