#pragma once

#include <cstdint>
#include <random>

#include "core/support/arrays.hpp"

namespace twoscale {

/// An undirected graph without loops.
struct Graph {
  Lists neighbours;
  std::vector<int> edgeWeight;  // beside `neighbours.items`
  std::vector<int> weight;

  Index size() const { return neighbours.size(); }
};

/// The side of each vertex: 0, 1 or `separatorSide`. No edge joins sides 0 and 1.
using Sides = std::vector<std::uint8_t>;
constexpr std::uint8_t separatorSide = 2;

/// Its sequence is fixed by the standard, so every target finds the same order.
using Random = std::minstd_rand;

/// A small vertex separator between two sides of similar weight: the best of several attempts.
/// Multilevel, after Karypis and Kumar (1998), "A fast and high quality multilevel scheme for
/// partitioning irregular graphs".
Sides findSeparator(const Graph& graph, int attempts, Random& random);

}  // namespace twoscale
