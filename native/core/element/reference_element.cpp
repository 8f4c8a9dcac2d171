#include "core/element/reference_element.hpp"

#include <utility>

#include "core/support/small_matrix.hpp"

namespace twoscale {
namespace {

using Exponents = std::array<int, 3>;
using Edges = std::vector<std::pair<int, int>>;

/// An element is its nodes and the monomials that it spans; the shape functions follow.
struct Definition {
  int dimension;
  std::vector<Point> nodes;
  bool (*spans)(int i, int j, int k);
  Quadrature rule;
  Index dilatationModes = 1;
  Quadrature exactRule = {};
};

std::vector<Point> withMidpoints(std::vector<Point> nodes, const Edges& edges) {
  for (const auto& [a, b] : edges) {
    Point middle{};
    for (int i = 0; i < 3; ++i) middle[i] = (nodes[a][i] + nodes[b][i]) / 2;
    nodes.push_back(middle);
  }
  return nodes;
}

Definition definitionOf(ElementType type) {
  // clang-format off
  const std::vector<Point> tri{{0,0,0}, {1,0,0}, {0,1,0}};
  const std::vector<Point> quad{{-1,-1,0}, {1,-1,0}, {1,1,0}, {-1,1,0}};
  const std::vector<Point> tet{{0,0,0}, {1,0,0}, {0,1,0}, {0,0,1}};
  const std::vector<Point> hex{{-1,-1,-1}, {1,-1,-1}, {1,1,-1}, {-1,1,-1},
                               {-1,-1,1}, {1,-1,1}, {1,1,1}, {-1,1,1}};
  const std::vector<Point> wedge{{0,0,-1}, {1,0,-1}, {0,1,-1}, {0,0,1}, {1,0,1}, {0,1,1}};
  const Edges triEdges{{0,1}, {1,2}, {2,0}};
  const Edges quadEdges{{0,1}, {1,2}, {2,3}, {3,0}};
  const Edges tetEdges{{0,1}, {1,2}, {2,0}, {0,3}, {1,3}, {2,3}};
  const Edges hexEdges{{0,1}, {1,2}, {2,3}, {3,0}, {4,5}, {5,6}, {6,7}, {7,4},
                       {0,4}, {1,5}, {2,6}, {3,7}};
  const Edges wedgeEdges{{0,1}, {1,2}, {2,0}, {3,4}, {4,5}, {5,3}, {0,3}, {1,4}, {2,5}};
  // clang-format on
  const auto linear = [](int i, int j, int k) { return i + j + k <= 1; };
  const auto quadratic = [](int i, int j, int k) { return i + j + k <= 2; };
  const auto multilinear = [](int i, int j, int k) { return i < 2 && j < 2 && k < 2; };
  const auto serendipity = [](int i, int j, int k) { return i / 2 + j / 2 + k / 2 <= 1; };
  const auto linearWedge = [](int i, int j, int k) { return i + j <= 1 && k <= 1; };
  const auto quadraticWedge = [](int i, int j, int k) { return i + j + k / 2 <= 2; };

  switch (type) {
    case ElementType::tri3:
      return {2, tri, linear, triangleRule(1)};
    case ElementType::tri6:
      return {2, withMidpoints(tri, triEdges), quadratic, triangleRule(2)};
    case ElementType::quad4:
      return {2, quad, multilinear, cubeRule(2, 2)};
    case ElementType::quad8:
      return {2, withMidpoints(quad, quadEdges), serendipity, cubeRule(2, 3), 3};
    case ElementType::tet4:
      return {3, tet, linear, tetrahedronRule(1)};
    case ElementType::tet10:
      return {
          3, withMidpoints(tet, tetEdges), quadratic, tetrahedronRule(2), 1, tetrahedronRule(3)};
    case ElementType::hex8:
      return {3, hex, multilinear, cubeRule(3, 2)};
    case ElementType::hex20:
      return {3, withMidpoints(hex, hexEdges), serendipity, cubeRule(3, 3), 4};
    case ElementType::wedge6:
      return {3, wedge, linearWedge, extruded(triangleRule(2), 2, 2)};
    default:
      return {3, withMidpoints(wedge, wedgeEdges), quadraticWedge, extruded(triangleRule(4), 2, 3),
              4};
  }
}

std::vector<Exponents> monomialsOf(const Definition& element) {
  std::vector<Exponents> monomials;
  for (int k = 0; k <= (element.dimension == 3 ? 2 : 0); ++k)
    for (int j = 0; j <= 2; ++j)
      for (int i = 0; i <= 2; ++i)
        if (element.spans(i, j, k)) monomials.push_back({i, j, k});
  return monomials;
}

/// The monomial at `x`, or its derivative along `axis` if that is not negative.
double evaluate(Exponents exponents, const Point& x, int axis) {
  double value = axis < 0 ? 1 : exponents[axis]--;
  for (int i = 0; i < 3; ++i)
    for (int power = 0; power < exponents[i]; ++power) value *= x[i];
  return value;
}

/// Every monomial m is interpolated exactly: sum_a m(node a) N_a(x) = m(x). Solve that for N.
ShapeTable tabulate(const Definition& element, const Quadrature& rule) {
  const std::vector<Exponents> monomials = monomialsOf(element);
  const Index n = length(monomials);
  ShapeTable table{rule, {}, {}};
  for (const QuadraturePoint& point : rule) {
    std::vector<double> vandermonde;
    std::vector<double> shapes;  // [node][value and three derivatives]
    for (const Exponents& monomial : monomials) {
      for (const Point& node : element.nodes) vandermonde.push_back(evaluate(monomial, node, -1));
      for (int axis = -1; axis < 3; ++axis) shapes.push_back(evaluate(monomial, point.at, axis));
    }
    solveSmall(vandermonde.data(), shapes.data(), n, 4);
    for (Index a = 0; a < n; ++a) {
      table.value.push_back(shapes[4 * a]);
      table.slope.push_back({shapes[4 * a + 1], shapes[4 * a + 2], shapes[4 * a + 3]});
    }
  }
  return table;
}

std::vector<ReferenceElement> tabulateAll() {
  std::vector<ReferenceElement> elements;
  for (int type = 0; type < static_cast<int>(ElementType::count); ++type) {
    const Definition element = definitionOf(static_cast<ElementType>(type));
    elements.push_back({element.dimension, length(element.nodes), element.dilatationModes,
                        tabulate(element, element.rule), tabulate(element, element.exactRule)});
  }
  return elements;
}

}  // namespace

const ReferenceElement& referenceElement(ElementType type) {
  static const std::vector<ReferenceElement> elements = tabulateAll();
  return elements[static_cast<int>(type)];
}

}  // namespace twoscale
