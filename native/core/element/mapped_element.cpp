#include "core/element/mapped_element.hpp"

#include <numeric>

#include "core/support/small_matrix.hpp"

namespace twoscale {
namespace {

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double dot(const Point& a, const Point& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

void addScaled(Point& sum, const Point& term, double factor) {
  for (int i = 0; i < 3; ++i) sum[i] += factor * term[i];
}

}  // namespace

MappedElement::MappedElement(const ReferenceElement& reference)
    : weight(reference.shapes.points()),
      position(weight.size()),
      gradient(weight.size() * reference.nodes),
      projectedGradient(gradient.size()),
      reference_(reference),
      offset_(reference.nodes),
      scratch_(2 * reference.nodes) {}

/// Returns the Jacobian's determinant, or 0 where the element is inverted or flat.
double MappedElement::mapPoint(const ShapeTable& shapes, Index point, Point* gradients) const {
  const Point* slope = &shapes.slope[point * reference_.nodes];
  std::array<Point, 3> tangent{};
  for (Index a = 0; a < reference_.nodes; ++a)
    for (int i = 0; i < 3; ++i) addScaled(tangent[i], offset_[a], slope[a][i]);
  if (reference_.dimension == 2) tangent[2] = {0, 0, 1};

  const std::array<Point, 3> normal{cross(tangent[1], tangent[2]), cross(tangent[2], tangent[0]),
                                    cross(tangent[0], tangent[1])};
  const double determinant = dot(tangent[0], normal[0]);
  double lengths = 1;
  for (const Point& t : tangent) lengths *= dot(t, t);
  if (!(determinant > 1e-13 * std::sqrt(lengths))) return 0;

  for (Index a = 0; a < reference_.nodes; ++a) {
    gradients[a] = {};
    for (int i = 0; i < 3; ++i) addScaled(gradients[a], normal[i], slope[a][i] * (1 / determinant));
  }
  return determinant;
}

bool MappedElement::moveTo(In<int> nodes, In<double> coordinates) {
  const ShapeTable& shapes = reference_.shapes;
  const double* origin = &coordinates[3 * Index{nodes[0]}];
  for (Index a = 0; a < reference_.nodes; ++a)
    for (Index i = 0; i < reference_.dimension; ++i)
      offset_[a][i] = coordinates[3 * Index{nodes[a]} + i] - origin[i];

  for (Index p = 0; p < shapes.points(); ++p) {
    weight[p] = shapes.rule[p].weight * mapPoint(shapes, p, &gradient[p * reference_.nodes]);
    if (weight[p] == 0) return false;
    position[p] = {origin[0], origin[1], origin[2]};
    for (Index a = 0; a < reference_.nodes; ++a)
      addScaled(position[p], offset_[a], shapes.value[p * reference_.nodes + a]);
  }
  return reference_.exactShapes.rule.empty() || restorePatchTest();
}

/// Four points do not integrate the gradients of a curved tet10, so a uniform stress would leave
/// nodal forces. Scale the weights to the true volume and shift the gradients to their true mean.
/// An element with straight edges does not change.
bool MappedElement::restorePatchTest() {
  const ShapeTable& exact = reference_.exactShapes;
  const Index nodes = reference_.nodes;
  Point* const gradients = scratch_.data();
  Point* const missing = gradients + nodes;
  std::fill_n(missing, nodes, Point{});
  double volume = 0;
  for (Index p = 0; p < exact.points(); ++p) {
    const double w = exact.rule[p].weight * mapPoint(exact, p, gradients);
    if (w == 0) return false;
    volume += w;
    for (Index a = 0; a < nodes; ++a) addScaled(missing[a], gradients[a], w);
  }
  if (volume <= 0) return false;

  const double scale = volume / std::accumulate(weight.begin(), weight.end(), 0.0);
  for (Index p = 0; p < length(weight); ++p) {
    weight[p] *= scale;
    for (Index a = 0; a < nodes; ++a) addScaled(missing[a], gradient[p * nodes + a], -weight[p]);
  }
  for (Index p = 0; p < length(weight); ++p)
    for (Index a = 0; a < nodes; ++a) addScaled(gradient[p * nodes + a], missing[a], 1 / volume);
  return true;
}

void MappedElement::projectGradients() {
  const Index modes = reference_.dilatationModes;
  const Index nodes = reference_.nodes;
  const Index points = length(weight);
  const auto mode = [&](Index m, Index p) {
    return m == 0 ? 1 : reference_.shapes.rule[p].at[m - 1];
  };

  constexpr Index mostModes = 4;
  constexpr Index mostNodes = 20;
  std::array<double, mostModes * mostModes> mass{};
  std::array<double, mostModes * mostNodes * 3> amplitude{};  // [mode][node][axis]
  for (Index p = 0; p < points; ++p)
    for (Index m = 0; m < modes; ++m) {
      const double w = weight[p] * mode(m, p);
      for (Index n = 0; n < modes; ++n) mass[m * modes + n] += w * mode(n, p);
      for (Index a = 0; a < nodes; ++a)
        for (int i = 0; i < 3; ++i)
          amplitude[(m * nodes + a) * 3 + i] += w * gradient[p * nodes + a][i];
    }
  solveSmall(mass.data(), amplitude.data(), modes, 3 * nodes);

  std::fill(projectedGradient.begin(), projectedGradient.end(), Point{});
  for (Index p = 0; p < points; ++p)
    for (Index m = 0; m < modes; ++m)
      for (Index a = 0; a < nodes; ++a)
        for (int i = 0; i < 3; ++i)
          projectedGradient[p * nodes + a][i] += mode(m, p) * amplitude[(m * nodes + a) * 3 + i];
}

}  // namespace twoscale
