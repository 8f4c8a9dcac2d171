#include "core/sparse/symbolic.hpp"

#include <utility>

#include "core/sparse/ordering.hpp"

namespace twoscale {
namespace {

double eliminationFlops(double pivots, double boundary) {
  return pivots * (pivots * pivots / 3 + pivots * boundary + boundary * boundary);
}

std::vector<int> inverseOf(const std::vector<int>& order) {
  std::vector<int> position(order.size());
  for (int i = 0; i < length(order); ++i) position[order[i]] = i;
  return position;
}

/// Nodes that are eliminated together, while the tree is being formed. Sizes count unknowns.
struct Supernode {
  std::vector<int> nodes;  // last eliminated first
  std::vector<int> children;
  int parent = -1;
  double pivots = 0;
  double boundary = 0;
  double zeros = 0;  // stored in the panel although the factor has no entry there
};

/// The elimination tree, with one node in each supernode. Row i of the factor has entries on the
/// paths that lead from its neighbours up to i, and walking them gives both parents and counts.
std::vector<Supernode> eliminationTree(const Pattern& pattern, const std::vector<int>& order) {
  const std::vector<int> position = inverseOf(order);
  std::vector<int> parent(order.size(), -1);
  std::vector<int> count(order.size(), 0);
  std::vector<int> seenBy(order.size(), -1);
  for (int i = 0; i < length(order); ++i)
    for (const int neighbour : pattern.neighbours[order[i]])
      for (int j = position[neighbour]; j < i && seenBy[j] != i; j = parent[j]) {
        seenBy[j] = i;
        ++count[j];
        if (parent[j] < 0) parent[j] = i;
      }

  std::vector<Supernode> tree(order.size());
  for (int i = 0; i < length(order); ++i) {
    tree[i].nodes = {order[i]};
    tree[i].parent = parent[i];
    tree[i].pivots = static_cast<double>(pattern.components);
    tree[i].boundary = static_cast<double>(count[i] * pattern.components + pattern.macros);
    if (parent[i] >= 0) tree[parent[i]].children.push_back(i);
  }
  return tree;
}

double zerosOfMerging(const Supernode& child, const Supernode& parent) {
  return child.pivots * (parent.pivots + parent.boundary - child.boundary);
}

bool mergesWithoutFill(const Supernode& child, const Supernode& parent) {
  return parent.children.size() == 1 && zerosOfMerging(child, parent) == 0;
}

/// Merging adds work on zeros, and saves handing the child's update over.
bool mergingPays(const Supernode& child, const Supernode& parent) {
  const double pivots = child.pivots + parent.pivots;
  const double extra = eliminationFlops(pivots, parent.boundary) -
                       eliminationFlops(parent.pivots, parent.boundary) -
                       eliminationFlops(child.pivots, child.boundary);
  const double saved = 10 * child.boundary * child.boundary + 5000;
  const double zeros = child.zeros + parent.zeros + zerosOfMerging(child, parent);
  const double allowed = pivots <= 32 ? 0.5 : 0.15;  // solves pay for zeros too
  return extra <= saved && zeros <= allowed * pivots * (pivots / 2 + parent.boundary);
}

void amalgamate(std::vector<Supernode>& tree, bool (*merges)(const Supernode&, const Supernode&)) {
  for (Supernode& parent : tree) {
    std::stable_sort(parent.children.begin(), parent.children.end(),
                     [&](int a, int b) { return tree[a].boundary > tree[b].boundary; });
    std::vector<int> children;
    for (const int index : parent.children) {
      Supernode& child = tree[index];
      if (!merges(child, parent)) {
        children.push_back(index);
        continue;
      }
      parent.zeros += child.zeros + zerosOfMerging(child, parent);
      parent.pivots += child.pivots;
      parent.nodes.insert(parent.nodes.end(), child.nodes.begin(), child.nodes.end());
      children.insert(children.end(), child.children.begin(), child.children.end());
      child = Supernode{{}, {}, child.parent};
    }
    parent.children = std::move(children);
  }
}

/// The supernodes with every subtree in one run that ends at its root.
std::vector<int> postorder(const std::vector<Supernode>& tree) {
  std::vector<int> pending;
  for (int i = 0; i < length(tree); ++i)
    if (tree[i].parent < 0) pending.push_back(i);
  std::vector<int> reversed;
  while (!pending.empty()) {
    reversed.push_back(pending.back());
    pending.pop_back();
    for (const int child : tree[reversed.back()].children) pending.push_back(child);
  }
  return {reversed.rbegin(), reversed.rend()};
}

}  // namespace

Symbolic::Symbolic(std::shared_ptr<const Pattern> matrixPattern, Threads& threads)
    : pattern(std::move(matrixPattern)) {
  auto tree = eliminationTree(*pattern, fillReducingOrder(pattern->neighbours, threads));
  amalgamate(tree, mergesWithoutFill);
  amalgamate(tree, mergingPays);

  std::vector<int> frontOf(tree.size());
  for (const int index : postorder(tree)) {
    const Supernode& supernode = tree[index];
    frontOf[index] = static_cast<int>(fronts.size());
    Front front;
    front.firstNode = length(order);
    front.nodes = length(supernode.nodes);
    front.pivots = front.nodes * pattern->components;
    front.firstDescendant = length(fronts);
    for (const int child : supernode.children) {
      front.children.push_back(frontOf[child]);
      front.firstDescendant =
          std::min(front.firstDescendant, fronts[frontOf[child]].firstDescendant);
    }
    order.insert(order.end(), supernode.nodes.rbegin(), supernode.nodes.rend());
    if (supernode.parent < 0) roots.push_back(frontOf[index]);
    fronts.push_back(std::move(front));
  }

  const std::vector<int> position = inverseOf(order);
  findBoundaries(position);
  locateEntries(position);
}

/// A front's boundary is what its pivots and its children touch, beyond its pivots.
void Symbolic::findBoundaries(const std::vector<int>& position) {
  const Index components = pattern->components;
  std::vector<const Front*> seenBy(order.size(), nullptr);
  for (Front& front : fronts) {
    const Index end = front.firstNode + front.nodes;
    const auto touch = [&](int at) {
      if (at >= end && std::exchange(seenBy[at], &front) != &front)
        front.boundaryNodes.push_back(at);
    };
    for (Index at = front.firstNode; at < end; ++at)
      for (const int neighbour : pattern->neighbours[order[at]]) touch(position[neighbour]);
    for (const int child : front.children)
      for (const int at : fronts[child].boundaryNodes) touch(at);
    std::sort(front.boundaryNodes.begin(), front.boundaryNodes.end());
    front.boundary = length(front.boundaryNodes) * components + pattern->macros;

    front.subtreeFlops =
        eliminationFlops(static_cast<double>(front.pivots), static_cast<double>(front.boundary));
    flops += front.subtreeFlops;
    front.panelStart = factorSize;
    const std::int64_t square = front.pivotStrips();
    factorSize += lanes * lanes * (square * (square + 1) / 2 + square * front.boundaryStrips());
    mostStrips = std::max(mostStrips, front.strips());

    const Index endOfBoundary = front.firstBoundaryRow() + front.boundary;
    for (const int index : front.children) {
      Front& child = fronts[index];
      front.subtreeFlops += child.subtreeFlops;
      for (const int at : child.boundaryNodes)
        for (Index i = 0, row = front.rowOf(at, components); i < components; ++i)
          child.rowInParent.push_back(static_cast<int>(row + i));
      for (Index row = endOfBoundary - pattern->macros; row < endOfBoundary; ++row)
        child.rowInParent.push_back(static_cast<int>(row));
    }
  }
}

void Symbolic::locateEntries(const std::vector<int>& position) {
  const Lists& neighbours = pattern->neighbours;
  entryStart.push_back(0);
  for (const Front& front : fronts)
    for (Index at = front.firstNode; at < front.firstNode + front.nodes; ++at) {
      const int column = order[at];
      for (int mirror = neighbours.start[column]; mirror < neighbours.start[column + 1]; ++mirror) {
        const int node = neighbours.items[mirror];
        if (position[node] < at) continue;
        const auto row = static_cast<int>(front.rowOf(position[node], pattern->components));
        entries.push_back({node, row, pattern->slot(node, column), mirror});
      }
      entryStart.push_back(static_cast<int>(entries.size()));
    }
}

}  // namespace twoscale
