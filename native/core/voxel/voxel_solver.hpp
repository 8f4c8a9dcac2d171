#pragma once

#include "core/iterative/krylov.hpp"
#include "core/voxel/voxel_multigrid.hpp"

namespace twoscale {

/// Periodic problems on voxels, in single precision. Vectors are [node][component], with x fastest.
/// Macro strains and stresses have 3 rows for a scalar field, and 6 (engineering) for a solid.
/// Moduli and spacings should be scaled to about 1.
class VoxelSolver {
 public:
  VoxelSolver(const Grid& grid, Index components, ModuliKind kind);

  /// Each voxel takes the row of `table` (the kind's channels) that `rowOfVoxel` names.
  void setModuli(In<float> table, In<int> rowOfVoxel);

  /// For `atPoints`: `scale` times 6 x 6 tangents, for each Gauss point of `voxels` or once for
  /// all.
  void setTangents(In<int> voxels, In<double> tangents, double scale, bool bBar);

  struct Problem {
    In<double> macroStrain;
    In<float> load;  // nodal forces, or empty
    Out<float> x;    // the first guess, and the solution
    Out<float> residual;
    Out<double> stressIntegral;
    double tolerance;
    Index mostIterations;
    bool symmetric;
  };

  /// Returns the iterations, or -1 if they did not converge.
  Index solve(const Problem& problem, Threads& threads);

 private:
  void toGrid(In<float> vector, float* array) const;
  void fromGrid(const float* array, Out<float> vector) const;

  VoxelOperator exact_;
  std::optional<VoxelOperator> averaged_;  // over the points, for the preconditioner
  std::optional<VoxelMultigrid> multigrid_;
  Krylov<float> krylov_;
  Buffer<float> x_, residual_;
};

}  // namespace twoscale
