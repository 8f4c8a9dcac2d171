#include "core/sparse/ordering.hpp"

#include <array>
#include <numeric>

#include "core/sparse/separator.hpp"

namespace twoscale {
namespace {

constexpr Index leafSize = 100;

/// Vertices that take a run of positions in the order, and the graph among them.
struct Region {
  Out<int> vertices;
  Graph graph;
};

/// The graph among the vertices that have `label` as their side.
Graph subgraph(const Lists& neighbours, const Sides& side, std::uint8_t label) {
  std::vector<int> local(side.size());
  int count = 0;
  for (Index v = 0; v < length(side); ++v) local[v] = side[v] == label ? count++ : -1;
  Graph graph;
  for (int v = 0; v < length(side); ++v) {
    if (local[v] < 0) continue;
    for (const int u : neighbours[v])
      if (u != v && local[u] >= 0) graph.neighbours.items.push_back(local[u]);
    graph.neighbours.close();
  }
  graph.edgeWeight.assign(graph.neighbours.items.size(), 1);
  graph.weight.assign(count, 1);
  return graph;
}

/// Minimum degree on bit sets. Degrees count the separators around the leaf, which come later.
void orderLeaf(const Lists& neighbours, Out<int> vertices) {
  std::vector<int> known;
  for (const int v : vertices)
    known.insert(known.end(), neighbours[v].begin(), neighbours[v].end());
  std::sort(known.begin(), known.end());
  known.erase(std::unique(known.begin(), known.end()), known.end());
  const auto bitOf = [&](int v) {
    return std::lower_bound(known.begin(), known.end(), v) - known.begin();
  };

  struct Row {
    int vertex;
    Index bit;
    Index degree;
    std::vector<std::uint64_t> adjacent;
  };
  std::vector<Row> rows;
  for (const int v : vertices) {
    Row row{v, bitOf(v), length(neighbours[v]), std::vector<std::uint64_t>(known.size() / 64 + 1)};
    for (const int u : neighbours[v]) {
      const Index bit = bitOf(u);
      row.adjacent[bit / 64] |= 1ULL << bit % 64;
    }
    rows.push_back(std::move(row));
  }

  for (auto pivot = rows.begin(); pivot != rows.end(); ++pivot) {
    std::iter_swap(pivot, std::min_element(pivot, rows.end(), [](const Row& a, const Row& b) {
                     return a.degree < b.degree;
                   }));
    vertices[pivot - rows.begin()] = pivot->vertex;
    for (auto row = pivot + 1; row != rows.end(); ++row) {
      if ((pivot->adjacent[row->bit / 64] >> row->bit % 64 & 1) == 0) continue;
      for (Index w = 0; w < length(row->adjacent); ++w) row->adjacent[w] |= pivot->adjacent[w];
      row->adjacent[pivot->bit / 64] &= ~(1ULL << pivot->bit % 64);
      row->degree = 0;
      for (const std::uint64_t word : row->adjacent) row->degree += __builtin_popcountll(word);
    }
  }
}

/// Orders a region as side 0, side 1, separator, and returns the sides, which remain to be ordered.
std::vector<Region> dissect(const Lists& neighbours, const Region& region, int attempts) {
  const Index size = length(region.vertices);
  if (size <= leafSize) {
    orderLeaf(neighbours, region.vertices);
    return {};
  }
  Random random(region.vertices[0] + size);
  const Sides side = findSeparator(region.graph, attempts, random);
  std::array<std::vector<int>, 3> groups;
  for (Index v = 0; v < size; ++v) groups[side[v]].push_back(region.vertices[v]);
  if (groups[0].empty() || groups[1].empty()) return {};  // as good as dense: any order will do

  std::vector<Region> sides;
  Out<int> rest = region.vertices;
  for (std::uint8_t label = 0; label <= separatorSide; ++label) {
    std::copy(groups[label].begin(), groups[label].end(), rest.begin());
    if (label != separatorSide)
      sides.push_back(
          {rest.first(groups[label].size()), subgraph(region.graph.neighbours, side, label)});
    rest = rest.subspan(groups[label].size());
  }
  return sides;
}

}  // namespace

Index widestFront(const Lists& neighbours) {
  Index widest = 0;
  int start = 0;
  for (int search = 0; search < 2; ++search) {  // the first search only finds a far end
    std::vector<bool> seen(neighbours.size());
    std::vector<int> front{start};
    seen[start] = true;
    for (widest = 0; !front.empty();) {
      widest = std::max(widest, length(front));
      start = front.back();
      std::vector<int> next;
      for (const int v : front)
        for (const int u : neighbours[v])
          if (!seen[u]) {
            seen[u] = true;
            next.push_back(u);
          }
      front.swap(next);
    }
  }
  return widest;
}

std::vector<int> fillReducingOrder(const Lists& neighbours, Threads& threads) {
  std::vector<int> order(neighbours.size());
  std::iota(order.begin(), order.end(), 0);
  std::vector<Region> level;
  level.push_back({order, subgraph(neighbours, Sides(order.size(), 0), 0)});

  // The first separators decide most of the cost, so they get the most attempts.
  for (int attempts = 8; !level.empty(); attempts = std::max(1, attempts / 2)) {
    std::vector<std::vector<Region>> sides(level.size());
    threads.forEach(length(level),
                    [&](Index i) { sides[i] = dissect(neighbours, level[i], attempts); });
    level.clear();
    for (auto& pair : sides)
      for (Region& region : pair) level.push_back(std::move(region));
  }
  return order;
}

}  // namespace twoscale
