#include "core/voxel/voxel_operator.hpp"

#include <cmath>

#include "core/voxel/voxel_kernel.hpp"

namespace twoscale {
namespace {

VoxelShape shapeOf(const Grid& grid, const Gradient& macro) {
  const double root = std::sqrt(grid.voxelVolume());
  VoxelShape shape{};
  for (int a = 0; a < 3; ++a) {
    for (int mode = 0; mode < 7; ++mode)
      shape.derivative[mode][a] = static_cast<float>(
          root / (4 * grid.spacing[a]) * std::pow(3.0, -0.5 * __builtin_popcount(mode)));
    for (int i = 0; i < 3; ++i) shape.macroGradient[i][a] = static_cast<float>(root * macro[i][a]);
  }
  return shape;
}

/// Goes through a slab row by row. Each node's force is finished by one thread, always summed in
/// the same order; for that, the layer below the slab and the row before each layer are repeated.
template <class Moduli, int Components, bool WithMacro, int Bytes>
class Sweep {
 public:
  using P = Pack<float, Bytes>;

  Sweep(const VoxelOperator& op, const VoxelShape& shape, const float* x,
        const VoxelOperator::Result& result)
      : op_(op),
        shape_(shape),
        x_(x),
        result_(result),
        stride_(op.grid.stride()),
        wide_(stride_ + lanes),
        nodes_(Buffer<float>::zeros(4 * Components * wide_)),
        forces_(Buffer<float>::zeros(8 * Components * wide_)),
        carriedRows_(Buffer<float>::zeros(2 * Components * stride_)),
        carriedPlane_(Buffer<float>::zeros(op.grid.shape[1] * Components * stride_)) {}

  TWOSCALE_INLINE void run(Index begin, Index end, Gradient* fluxOfLayer) {
    const auto [nx, ny, nz] = op_.grid.shape;
    for (Index k = begin - 1; k < end; ++k) {
      const Index layer = (k + nz) % nz;
      copyNodes(ny - 1, layer, 1);
      for (Index j = -1; j < ny; ++j) {
        copyNodes((j + 1) % ny, layer, (j + 1) & 1);
        const bool counts = WithMacro && j >= 0 && k >= begin;
        computeRow(layer * ny + (j + ny) % ny, j & 1, counts ? &fluxOfLayer[k] : nullptr);
        gatherRow(j, k >= begin ? layer * ny + j : -1);
      }
    }
  }

 private:
  /// Copies the two rows of nodes at y = j, with the first node repeated after the last.
  TWOSCALE_INLINE void copyNodes(Index j, Index layer, Index slot) {
    const auto [nx, ny, nz] = op_.grid.shape;
    for (Index dz = 0; dz < 2; ++dz)
      for (Index i = 0; i < Components; ++i) {
        const float* from = x_ + (((layer + dz) % nz * ny + j) * Components + i) * stride_;
        float* to = &nodes_[((slot * 2 + dz) * Components + i) * wide_];
        for (Index at = 0; at < stride_; at += lanes) P::load(from + at).store(to + at);
        to[nx] = from[0];
      }
  }

  /// Leaves the forces of a row of voxels in `forces_`, as [corner][component][node along x].
  TWOSCALE_INLINE void computeRow(Index row, Index lowSlot, Gradient* flux) {
    const Index stride = stride_, wide = wide_;
    const float* moduli = &op_.moduli[row * Moduli::channels * stride];
    const float* sides[2]{&nodes_[lowSlot * 2 * Components * wide],
                          &nodes_[(1 - lowSlot) * 2 * Components * wide]};
    float* forces = forces_.data();
    const VoxelShape& shape = shape_;
    P sum[Components][3];
    for (int k = 0; k < 3 * Components; ++k) sum[k / 3][k % 3] = P::zero();
    for (Index at = 0; at < stride; at += lanes) {
      P u[Components][8];
      TWOSCALE_UNROLL
      for (int k = 0; k < 8 * Components; ++k) {
        const int i = k / 8, corner = k % 8;
        u[i][corner] =
            P::load(sides[corner / 2 % 2] + (corner / 4 * Components + i) * wide + at + corner % 2);
      }
      voxelForces<Moduli, Components, WithMacro>(
          u, shape,
          [=](int channel) TWOSCALE_INLINE { return P::load(moduli + channel * stride + at); },
          sum);
      TWOSCALE_UNROLL
      for (int k = 0; k < 8 * Components; ++k)
        u[k / 8][k % 8].store(forces + (k % 8 * Components + k / 8) * wide + at + k % 2);
    }
    for (int k = 0; flux && k < 3 * Components; ++k)
      (*flux)[k / 3][k % 3] += sum[k / 3][k % 3].sum();
    // What the last voxel gives to its right belongs to the first node.
    const Index nx = op_.grid.shape[0];
    for (Index corner = 1; corner < 8; corner += 2)
      for (Index i = 0; i < Components; ++i) {
        float* run = forces + (corner * Components + i) * wide;
        run[0] = std::exchange(run[nx], 0);
      }
  }

  /// Sums the corners' forces on the nodes at y = j, and writes their row if it is not negative.
  TWOSCALE_INLINE void gatherRow(Index j, Index row) {
    const Index stride = stride_, cornerSize = Components * wide_;
    const VoxelOperator::Result result = result_;
    for (Index i = 0; i < Components; ++i) {
      const float* forces = &forces_[i * wide_];
      float* low = &carriedRows_[i * stride];
      float* high = &carriedRows_[(Components + i) * stride];
      float* below = &carriedPlane_[(std::max<Index>(j, 0) * Components + i) * stride];
      const Index first = (row * Components + i) * stride;
      const float* x = x_;
      for (Index at = 0; at < stride; at += lanes) {
        const auto edge = [=](Index corner) TWOSCALE_INLINE {
          return P::load(forces + corner * cornerSize + at) +
                 P::load(forces + (corner + 1) * cornerSize + at);
        };
        P force = P::load(below + at) + (P::load(low + at) + edge(0));
        if (j >= 0) (P::load(high + at) + edge(4)).store(below + at);
        edge(2).store(low + at);
        edge(6).store(high + at);
        if (j < 0 || row < 0) continue;
        if (result.b) force = P::load(result.b + first + at) - force;
        if (result.scaling)
          force = P::load(x + first + at) +
                  force * P::load(result.scaling + row * stride + at) * result.step;
        force.store(result.out + first + at);
      }
    }
  }

  const VoxelOperator& op_;
  const VoxelShape shape_;
  const float* x_;
  VoxelOperator::Result result_;
  Index stride_;
  Index wide_;
  Buffer<float> nodes_;  // [row's parity][dz][component][x]
  Buffer<float> forces_;
  Buffer<float> carriedRows_;   // from the row of voxels before, [dz][component][x]
  Buffer<float> carriedPlane_;  // from the layer below
};

template <bool WithMacro>
Gradient sweepGrid(const VoxelOperator& op, const float* x, const Gradient& macro,
                   const VoxelOperator::Result& result, Threads& threads) {
  const VoxelShape shape = shapeOf(op.grid, macro);
  std::vector<Gradient> fluxOfLayer(WithMacro ? op.grid.shape[2] : 0);
  const auto sweepWith = [&]<class Moduli, int C>(Moduli, std::integral_constant<int, C>) {
    op.grid.forEachSlab(threads, [&](Index begin, Index end) {
      vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
        Sweep<Moduli, C, WithMacro, Bytes>(op, shape, x, result)
            .run(begin, end, fluxOfLayer.data());
      });
    });
  };
  constexpr std::integral_constant<int, 1> scalar;
  constexpr std::integral_constant<int, 3> solid;
  const bool isotropic = op.kind == ModuliKind::isotropic;
  if (op.kind == ModuliKind::atPoints)
    sweepWith(PointModuli{}, solid);
  else if (op.components == 1)
    isotropic ? sweepWith(IsotropicModuli<1>{}, scalar) : sweepWith(GeneralModuli<1>{}, scalar);
  else
    isotropic ? sweepWith(IsotropicModuli<3>{}, solid) : sweepWith(GeneralModuli<3>{}, solid);

  Gradient flux{};
  for (const Gradient& layer : fluxOfLayer)
    for (int k = 0; k < 9; ++k)
      flux[k / 3][k % 3] += std::sqrt(op.grid.voxelVolume()) * layer[k / 3][k % 3];
  return flux;
}

Index channelsOf(Index components, ModuliKind kind) {
  if (kind == ModuliKind::atPoints) return PointModuli::channels;
  if (kind == ModuliKind::isotropic) return components;
  return components == 1 ? GeneralModuli<1>::channels : GeneralModuli<3>::channels;
}

}  // namespace

VoxelOperator::VoxelOperator(const Grid& grid, Index components, ModuliKind kind)
    : grid(grid),
      components(components),
      kind(kind),
      channels(channelsOf(components, kind)),
      moduli(Buffer<float>::zeros(grid.size(channels))) {}

void VoxelOperator::apply(const float* x, const Result& result, Threads& threads) const {
  sweepGrid<false>(*this, x, {}, result, threads);
}

Gradient VoxelOperator::apply(const float* x, const Gradient& macro, const Result& result,
                              Threads& threads) const {
  return sweepGrid<true>(*this, x, macro, result, threads);
}

}  // namespace twoscale
