// The voxel solver, as src/core/voxels.ts calls it.

#include "core/voxel/voxel_solver.hpp"
#include "interface/functions.hpp"

namespace twoscale {
namespace {

std::shared_ptr<VoxelSolver> create(Context& /*context*/, In<int> shape, In<double> spacing,
                                    Index components, int kind) {
  require(shape.size() == 3 && spacing.size() == 3 && kind >= 0 && kind <= 2 &&
              (components == 3 || (components == 1 && kind < 2)),
          "the grid is malformed");
  double numbers = kind == 2 ? 300 : 24;
  for (int a = 0; a < 3; ++a) {
    require(shape[a] > 0 && spacing[a] > 1e-9 && spacing[a] < 1e9, "the grid is malformed");
    numbers *= shape[a] + (a == 0 ? lanes : 0);
  }
  const bool fitsAnInt = 1.0 * shape[0] * shape[1] * shape[2] < INT32_MAX;
  require(fitsAnInt && numbers < (sizeof(Index) == 4 ? 1e9 : 1e13), "out of memory");
  return std::make_shared<VoxelSolver>(
      Grid{{shape[0], shape[1], shape[2]}, {spacing[0], spacing[1], spacing[2]}}, components,
      static_cast<ModuliKind>(kind));
}

Index solve(Context& context, VoxelSolver& solver, In<double> macroStrain, In<float> load,
            Out<float> x, Out<float> residual, Out<double> stressIntegral, double tolerance,
            Index mostIterations, bool symmetric) {
  return solver.solve(
      {macroStrain, load, x, residual, stressIntegral, tolerance, mostIterations, symmetric},
      context.threads);
}

const Functions functions{
    {"voxels.create", create},
    {"voxels.setModuli", +[](Context&, VoxelSolver& solver, In<float> table,
                             In<int> rowOfVoxel) { solver.setModuli(table, rowOfVoxel); }},
    {"voxels.setTangents",
     +[](Context&, VoxelSolver& solver, In<int> voxels, In<double> tangents, double scale,
         bool bBar) { solver.setTangents(voxels, tangents, scale, bBar); }},
    {"voxels.solve", solve},
};

}  // namespace
}  // namespace twoscale
