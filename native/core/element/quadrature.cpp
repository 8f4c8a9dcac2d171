#include "core/element/quadrature.hpp"

#include <cmath>
#include <utility>

namespace twoscale {
namespace {

/// Adds the points of a simplex that have all barycentric coordinates but one equal to `a`.
void addOrbit(Quadrature& rule, int dimension, double a, double weight) {
  for (int odd = -1; odd < dimension; ++odd) {
    Point at{};
    for (int i = 0; i < dimension; ++i) at[i] = i == odd ? 1 - dimension * a : a;
    rule.push_back({at, weight});
  }
}

}  // namespace

Quadrature extruded(const Quadrature& base, int axis, int points) {
  using Line = std::vector<std::pair<double, double>>;
  const double two = std::sqrt(1.0 / 3);
  const double three = std::sqrt(0.6);
  const Line line = points == 2 ? Line{{-two, 1}, {two, 1}}
                                : Line{{-three, 5.0 / 9}, {0, 8.0 / 9}, {three, 5.0 / 9}};
  Quadrature rule;
  for (const auto& [position, weight] : line)
    for (QuadraturePoint point : base) {
      point.at[axis] = position;
      point.weight *= weight;
      rule.push_back(point);
    }
  return rule;
}

Quadrature cubeRule(int dimension, int pointsPerSide) {
  Quadrature rule{{{0, 0, 0}, 1}};
  for (int axis = 0; axis < dimension; ++axis) rule = extruded(rule, axis, pointsPerSide);
  return rule;
}

Quadrature triangleRule(int degree) {
  if (degree == 1) return {{{1.0 / 3, 1.0 / 3, 0}, 0.5}};
  Quadrature rule;
  if (degree == 2) {
    addOrbit(rule, 2, 1.0 / 6, 1.0 / 6);
    return rule;
  }
  const double spread = std::sqrt(38 - 44 * std::sqrt(0.4));
  const double shift = std::sqrt(213125 - 53320 * std::sqrt(10.0));
  addOrbit(rule, 2, (8 - std::sqrt(10.0) + spread) / 18, (620 + shift) / 7440);
  addOrbit(rule, 2, (8 - std::sqrt(10.0) - spread) / 18, (620 - shift) / 7440);
  return rule;
}

Quadrature tetrahedronRule(int degree) {
  const Point centre{0.25, 0.25, 0.25};
  if (degree == 1) return {{centre, 1.0 / 6}};
  Quadrature rule;
  if (degree == 2) {
    addOrbit(rule, 3, (5 - std::sqrt(5.0)) / 20, 1.0 / 24);
    return rule;
  }
  rule.push_back({centre, -2.0 / 15});
  addOrbit(rule, 3, 1.0 / 6, 3.0 / 40);
  return rule;
}

}  // namespace twoscale
