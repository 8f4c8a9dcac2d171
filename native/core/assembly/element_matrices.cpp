#include "core/assembly/element_matrices.hpp"

#include <utility>

#include "core/support/error.hpp"

namespace twoscale {
namespace {

Lists checkedElements(In<int> start, In<int> items, Index nodes) {
  require(!start.empty() && start.front() == 0 && start.back() == length(items) &&
              std::is_sorted(start.begin(), start.end()) && allBelow(items, nodes),
          "the connectivity is malformed");
  return {{start.begin(), start.end()}, {items.begin(), items.end()}};
}

double* blockOf(const Matrix& matrix, int row, int column) {
  const Lists& neighbours = matrix.pattern().neighbours;
  const int slot = matrix.pattern().slot(row, column);
  require(slot < neighbours.start[row + 1] && neighbours.items[slot] == column,
          "an element joins nodes that the matrix does not");
  return matrix.block(slot);
}

}  // namespace

Lists neighboursOfNodes(const Lists& nodesOfElement, Index nodes) {
  const Lists elementsOfNode = nodesOfElement.transposed(nodes);
  Lists neighbours;
  std::vector<int> seenBy(nodes, -1);
  for (int node = 0; node < nodes; ++node) {
    neighbours.items.push_back(node);
    seenBy[node] = node;
    for (const int element : elementsOfNode[node])
      for (const int other : nodesOfElement[element])
        if (std::exchange(seenBy[other], node) != node) neighbours.items.push_back(other);
    neighbours.close();
  }
  // The graph is symmetric, so transposing it only sorts each list.
  return neighbours.transposed(nodes);
}

Pattern patternOfElements(Index components, Index nodes, In<int> start, In<int> items) {
  require(components > 0 && components <= 16 && nodes > 0 && nodes < 100'000'000,
          "the number of unknowns is out of range");
  return {neighboursOfNodes(checkedElements(start, items, nodes), nodes), components, 0};
}

void addElementMatrices(In<int> start, In<int> items, In<double> values, Matrix& matrix) {
  const Lists elements = checkedElements(start, items, matrix.pattern().nodes());
  const Index c = matrix.pattern().components;
  double entries = 0;  // Unlike an Index in WASM, this cannot overflow.
  for (Index e = 0; e < elements.size(); ++e) {
    const double order = static_cast<double>(length(elements[e])) * static_cast<double>(c);
    entries += order * order;
  }
  require(entries == static_cast<double>(values.size()), "the matrices do not fit the elements");

  const double* k = values.data();
  for (Index e = 0; e < elements.size(); ++e) {
    const In<int> nodes = elements[e];
    const Index order = length(nodes) * c;
    for (Index a = 0; a < length(nodes); ++a)
      for (Index b = 0; b < length(nodes); ++b) {
        double* block = blockOf(matrix, nodes[a], nodes[b]);
        for (Index i = 0; i < c; ++i)
          for (Index j = 0; j < c; ++j) block[i * c + j] += k[(a * c + i) * order + b * c + j];
      }
    k += order * order;
  }
}

}  // namespace twoscale
