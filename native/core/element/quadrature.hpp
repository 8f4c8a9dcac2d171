#pragma once

#include <array>
#include <vector>

namespace twoscale {

using Point = std::array<double, 3>;

struct QuadraturePoint {
  Point at;
  double weight;
};
using Quadrature = std::vector<QuadraturePoint>;

/// On [-1, 1]^dimension, with 2 or 3 points a side; the first coordinate runs fastest.
Quadrature cubeRule(int dimension, int pointsPerSide);
/// On the unit triangle, exact to degree 1, 2 or 4.
Quadrature triangleRule(int degree);
/// On the unit tetrahedron, exact to degree 1, 2 or 3. The last has a negative weight.
Quadrature tetrahedronRule(int degree);
/// `base` repeated at 2 or 3 Gauss points of coordinate `axis` in [-1, 1].
Quadrature extruded(const Quadrature& base, int axis, int points);

}  // namespace twoscale
