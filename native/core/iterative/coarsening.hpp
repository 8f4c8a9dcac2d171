#pragma once

#include "core/iterative/block_matrix.hpp"

namespace twoscale {

/// The diagonal blocks of a level. An unknown that is fixed, or has no stiffness, is inactive: its
/// rows and columns are zero in both the blocks and their inverses.
struct Diagonal {
  Diagonal(const BlockView<double>& a, In<std::uint8_t> fixed);

  BlockMatrix<double> blocks;
  std::vector<double> inverses;
  std::vector<std::uint8_t> inactive;
};

/// Motions that cost next to no energy, such as rigid ones, as [unknown][mode].
struct NullModes {
  Index count;
  std::vector<double> values;
};

/// The interpolation from a coarser level, and the null modes there.
struct Coarsening {
  BlockMatrix<double> prolongation;
  NullModes modes;
};

/// From quadratic to linear elements. `parents` has two nodes for each node: the ends of its edge,
/// or itself twice.
Coarsening coarsenToCorners(In<int> parents, const Diagonal& diagonal, const NullModes& modes);

/// Smoothed aggregation (Vaněk, Mandel and Brezina, 1996, "Algebraic multigrid by smoothed
/// aggregation for second and fourth order elliptic problems"). `largest` is the largest eigenvalue
/// of the scaled matrix, and a link weaker than `threshold` does not join an aggregate.
Coarsening coarsenByAggregation(const BlockView<double>& a, const Diagonal& diagonal,
                                const NullModes& modes, double largest, double threshold,
                                Threads& threads);

}  // namespace twoscale
