#pragma once

// Assembly of element matrices that the caller has computed, for elements that are no B' D B.

#include "core/sparse/matrix.hpp"

namespace twoscale {

/// Two nodes are neighbours when one element has both. Each list is sorted.
Lists neighboursOfNodes(const Lists& nodesOfElement, Index nodes);

/// The pattern of elements whose nodes are `items`, from start[e] to start[e + 1].
Pattern patternOfElements(Index components, Index nodes, In<int> start, In<int> items);

/// `values` holds a square matrix by rows for each element, on its [node][component].
void addElementMatrices(In<int> start, In<int> items, In<double> values, Matrix& matrix);

}  // namespace twoscale
