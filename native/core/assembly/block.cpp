#include "core/assembly/block.hpp"

#include <cmath>

#include "core/element/mapped_element.hpp"
#include "core/support/error.hpp"

namespace twoscale {
namespace {

double basisValue(const ReferenceElement& reference, const MappedElement& element,
                  const BasisEntry& entry, Index point) {
  const int channel = entry.channel;
  if (entry.node < 0) return channel == 0 ? 1 : element.position[point][channel - 1];
  const Index at = point * reference.nodes + entry.node;
  if (channel >= projectedChannel) return element.projectedGradient[at][channel - projectedChannel];
  if (channel >= gradientChannel) return element.gradient[at][channel - gradientChannel];
  return reference.shapes.value[at];
}

bool areCongruent(In<int> connectivity, Index nodes, In<double> x, const StrainOperator& strain) {
  for (const BasisEntry& entry : strain.basis)
    if (entry.node < 0 && entry.channel > 0) return false;  // B depends on the position
  const auto offset = [&](Index at, Index axis) {
    return x[3 * Index{connectivity[at]} + axis] -
           x[3 * Index{connectivity[at - at % nodes]} + axis];
  };
  double size = 0;
  for (Index at = 0; at < length(connectivity); ++at)
    for (Index axis = 0; axis < 3; ++axis) {
      if (at < nodes) size = std::max(size, std::abs(offset(at, axis)));
      if (!(std::abs(offset(at, axis) - offset(at % nodes, axis)) <= 1e-13 * size)) return false;
    }
  return true;
}

}  // namespace

Block::Block(const ReferenceElement& reference, In<int> connectivity, In<double> coordinates,
             StrainOperator strainOperator)
    : strain(std::move(strainOperator)),
      nodes(reference.nodes),
      points(reference.shapes.points()),
      elements(length(connectivity) / nodes),
      congruent(areCongruent(connectivity, nodes, coordinates, strain)),
      connectivity(connectivity.begin(), connectivity.end()),
      basis(Buffer<double>::zeros(
          checkedProduct(congruent ? 1 : batches(), length(strain.basis), points, lanes))),
      weight(Buffer<double>::zeros(checkedProduct(batches(), points, lanes))) {
  MappedElement element(reference);
  const bool projects = strain.projects();
  for (Index e = 0; e < elements; ++e) {
    const Index batch = e / lanes;
    const Index lane = e % lanes;
    if (!congruent || batch == 0) {
      if (!element.moveTo(nodesOf(e), coordinates)) {
        firstInverted = e;
        return;
      }
      if (projects) element.projectGradients();
      Index at = 0;
      for (const BasisEntry& entry : strain.basis)
        for (Index p = 0; p < points; ++p)
          basisOf(batch)[at++ * lanes + lane] = basisValue(reference, element, entry, p);
    }
    for (Index p = 0; p < points; ++p)
      weight[(batch * points + p) * lanes + lane] = element.weight[p];
  }
}

void Block::weights(Out<double> out) const {
  require(length(out) == elements * points, "the weights do not fit the block");
  for (Index e = 0; e < elements; ++e)
    for (Index p = 0; p < points; ++p)
      out[e * points + p] = weight[(e / lanes * points + p) * lanes + e % lanes];
}

}  // namespace twoscale
