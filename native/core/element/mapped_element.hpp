#pragma once

#include "core/element/reference_element.hpp"

namespace twoscale {

/// One element in space: its weights and gradients. Meant to be moved from element to element.
class MappedElement {
 public:
  explicit MappedElement(const ReferenceElement& reference);

  /// False if the element is inverted or flat at a quadrature point.
  bool moveTo(In<int> nodes, In<double> coordinates);

  /// Fills `projectedGradient`: the L2 projection of `gradient` on the dilatation modes (B-bar).
  void projectGradients();

  std::vector<double> weight;            // [point], the volume that it stands for
  std::vector<Point> position;           // [point]
  std::vector<Point> gradient;           // [point][node]
  std::vector<Point> projectedGradient;  // [point][node]

 private:
  double mapPoint(const ShapeTable& shapes, Index point, Point* gradients) const;
  bool restorePatchTest();

  const ReferenceElement& reference_;
  std::vector<Point> offset_;  // [node], from the first node, so that no digits are lost far from 0
  std::vector<Point> scratch_;
};

}  // namespace twoscale
