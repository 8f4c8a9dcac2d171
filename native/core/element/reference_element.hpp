#pragma once

#include <cstdint>
#include <vector>

#include "core/element/quadrature.hpp"
#include "core/support/arrays.hpp"

namespace twoscale {

/// Nodes are numbered as in Abaqus. The values are those of `elementTypes` in src/core/elements.ts.
enum class ElementType : std::uint8_t {
  tri3,
  tri6,
  quad4,
  quad8,
  tet4,
  tet10,
  hex8,
  hex20,
  wedge6,
  wedge15,
  count
};

/// Shape functions at the points of one rule.
struct ShapeTable {
  Quadrature rule;
  std::vector<double> value;  // [point][node]
  std::vector<Point> slope;   // [point][node], by the reference coordinates

  Index points() const { return length(rule); }
};

struct ReferenceElement {
  Index dimension;
  Index nodes;
  /// Polynomials that B-bar keeps of the dilatation: 1 (the mean), or dimension + 1 (linear).
  Index dilatationModes;
  ShapeTable shapes;
  /// A rule that integrates the gradients on a curved element, where `shapes` does not; or empty.
  ShapeTable exactShapes;
};

const ReferenceElement& referenceElement(ElementType type);

}  // namespace twoscale
