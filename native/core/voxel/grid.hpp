#pragma once

#include <array>

#include "core/support/simd.hpp"
#include "core/support/threads.hpp"

namespace twoscale {

/// A periodic grid, with as many nodes as voxels. An array on it is [z][y][channel][x], with each
/// run along x padded with zeros to whole packs.
struct Grid {
  std::array<Index, 3> shape;
  std::array<double, 3> spacing;

  Index stride() const { return ceilDivide(shape[0], lanes) * lanes; }
  Index rows() const { return shape[1] * shape[2]; }
  Index count() const { return rows() * shape[0]; }
  Index size(Index channels) const { return rows() * channels * stride(); }
  double voxelVolume() const { return spacing[0] * spacing[1] * spacing[2]; }

  /// Where a voxel, numbered with x fastest, has its first channel.
  Index place(Index voxel, Index channels) const {
    return voxel / shape[0] * channels * stride() + voxel % shape[0];
  }

  /// Calls work(first, end) on ranges of z, in parallel if the grid is worth it.
  template <class Work>
  void forEachSlab(Threads& threads, const Work& work) const {
    const Index slabs = count() < 8000 ? 1 : std::min<Index>(threads.count(), shape[2]);
    threads.forEach(slabs,
                    [&](Index i) { work(shape[2] * i / slabs, shape[2] * (i + 1) / slabs); });
  }
};

/// A linear map between two grids that acts on each axis by itself.
class Transfer {
 public:
  /// Linear interpolation of nodal values.
  static Transfer interpolation(const Grid& coarse, const Grid& fine);
  /// The transpose of that.
  static Transfer restriction(const Grid& fine, const Grid& coarse);
  /// Volume averages of voxel values.
  static Transfer averaging(const Grid& fine, const Grid& coarse);

  /// out = map in, or out += map in.
  void apply(const float* in, float* out, Index channels, bool add, Threads& threads) const;

 private:
  struct Link {
    Index to;
    Index from;
    double weight;
  };

  /// The same number of terms for each output, as [term][output].
  struct Axis {
    Index terms = 0;
    std::vector<int> source;
    std::vector<float> weight;
  };

  template <class Links>
  Transfer(const Grid& from, const Grid& to, const Links& linksOf);
  static std::vector<Link> interpolationLinks(Index coarse, Index fine);

  Grid from_;
  Grid to_;
  std::array<Axis, 3> axes_;
};

}  // namespace twoscale
