#include <cmath>

#include "core/voxel/voxel_kernel.hpp"
#include "core/voxel/voxel_operator.hpp"

namespace twoscale {
namespace {

/// A voxel's share of the largest eigenvalue.
struct Bounds {
  float alone;       // which holds whatever is around it
  float amongEqual;  // inside a uniform region, where it cannot swell freely
};

class VoxelBounds {
 public:
  explicit VoxelBounds(const VoxelOperator& op) : op_(op), stride_(op.grid.stride()) {
    for (int a = 0; a < 3; ++a) {
      const auto share = [&](int axis) {
        const double h = op.grid.spacing[axis];
        return op.grid.shape[axis] == 1 ? 0 : op.grid.voxelVolume() / (2 * h * h);
      };
      weight_[a] = static_cast<float>(std::sqrt(share(a)));
      weight_[strainRow(a, (a + 1) % 3)] =
          static_cast<float>(std::sqrt(share(a) + share((a + 1) % 3)));
    }
    longest_ = std::max({weight_[0], weight_[1], weight_[2]});
  }

  Bounds of(const float* moduli) const {
    if (op_.kind == ModuliKind::general) {  // Gershgorin's circles
      const int n = op_.components == 1 ? 3 : 6;
      float largest = 0;
      for (int i = 0; i < n; ++i) {
        float sum = 0;
        for (int j = 0; j < n; ++j)
          sum += std::abs(moduli[packedEntry(i, j, n) * stride_]) * weight_[j];
        largest = std::max(largest, sum * weight_[i]);
      }
      return {largest, largest};
    }
    const float square = longest_ * longest_;
    if (op_.components == 1) return {moduli[0] * square, moduli[0] * square};
    const float lambda = std::max(moduli[0], 0.0F);
    const float mu = moduli[stride_];
    const float all = weight_[0] * weight_[0] + weight_[1] * weight_[1] + weight_[2] * weight_[2];
    return {lambda * all + 2 * mu * square, (lambda + 2 * mu) * square};
  }

 private:
  const VoxelOperator& op_;
  Index stride_;
  float weight_[6]{};  // of each strain row
  float longest_ = 0;
};

}  // namespace

std::vector<float> VoxelOperator::voxelBounds() const {
  const VoxelBounds bounds(*this);
  std::vector<float> values(grid.count());
  for (Index row = 0, at = 0; row < grid.rows(); ++row)
    for (Index i = 0; i < grid.shape[0]; ++i)
      values[at++] = bounds.of(&moduli[row * channels * grid.stride() + i]).alone;
  return values;
}

Buffer<float> VoxelOperator::smoothingScale(Threads& threads) const {
  const VoxelBounds bounds(*this);
  auto scale = Buffer<float>::zeros(grid.size(1));
  grid.forEachSlab(threads, [&](Index begin, Index end) {
    const auto [nx, ny, nz] = grid.shape;
    std::vector<Bounds> planes(2 * nx * ny);
    for (Index k = begin - 1; k < end; ++k) {
      Bounds* plane = &planes[(k & 1) * nx * ny];
      for (Index j = 0; j < ny; ++j)
        for (Index i = 0; i < nx; ++i)
          plane[j * nx + i] =
              bounds.of(&moduli[((k + nz) % nz * ny + j) * channels * grid.stride() + i]);
      for (Index j = 0; k >= begin && j < ny; ++j)
        for (Index i = 0; i < nx; ++i) {
          // What the eight voxels have in common is a uniform region; the rest may stand alone.
          const Index xs[2]{i, i == 0 ? nx - 1 : i - 1};
          const Index ys[2]{j, j == 0 ? ny - 1 : j - 1};
          float sum = 0;
          float common = INFINITY;
          for (int corner = 0; corner < 8; ++corner) {
            const Bounds& voxel =
                planes[(corner / 4 * ny + ys[corner / 2 % 2]) * nx + xs[corner % 2]];
            sum += voxel.alone;
            common = std::min(common, voxel.alone - voxel.amongEqual);
          }
          scale[(k * ny + j) * grid.stride() + i] = sum > 0 ? 1 / (sum - 8 * common) : 0;
        }
    }
  });
  return scale;
}

}  // namespace twoscale
