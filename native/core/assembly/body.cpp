#include "core/assembly/body.hpp"

#include <utility>

#include "core/assembly/element_matrices.hpp"

namespace twoscale {
namespace {

/// Two masters are neighbours when one element depends on both.
Lists neighboursOfMasters(const std::vector<Block>& blocks, const Constraints& constraints) {
  Lists mastersOfElement;
  for (const Block& block : blocks)
    for (Index e = 0; e < block.elements; ++e) {
      for (const int node : block.nodesOf(e))
        for (const int master : constraints.mastersOf(node))
          mastersOfElement.items.push_back(master);
      mastersOfElement.close();
    }
  return neighboursOfNodes(mastersOfElement, constraints.masters());
}

void locateSlots(Block& block, const Constraints& constraints, const Pattern& pattern) {
  block.slots.reserve(block.elements * block.nodes * block.nodes);
  for (Index e = 0; e < block.elements; ++e)
    for (const int a : block.nodesOf(e))
      for (const int b : block.nodesOf(e)) {
        const int row = constraints.soleMaster(a);
        const int column = constraints.soleMaster(b);
        block.slots.push_back(row < 0 || column < 0 ? -1 : pattern.slot(row, column));
      }
}

}  // namespace

const Block& Body::block(Index index) const {
  require(index >= 0 && index < length(blocks_), "the body has no such block");
  return blocks_[index];
}

Index Body::addBlock(ElementType type, In<int> connectivity, In<double> coordinates, Index rows,
                     In<double> terms) {
  const ReferenceElement& reference = referenceElement(type);
  require(!pattern_, "a block cannot be added once the body has a matrix");
  require(length(coordinates) == 3 * constraints_.nodes(), "the coordinates do not fit the body");
  require(
      length(connectivity) % reference.nodes == 0 && allBelow(connectivity, constraints_.nodes()),
      "the connectivity is malformed");
  Block block(reference, connectivity, coordinates,
              StrainOperator(terms, rows, reference.nodes, components_, macros_));
  if (block.firstInverted >= 0) return block.firstInverted;
  blocks_.push_back(std::move(block));
  return -1;
}

const std::shared_ptr<const Pattern>& Body::pattern() {
  if (!pattern_) {
    pattern_ = std::make_shared<const Pattern>(
        Pattern{neighboursOfMasters(blocks_, constraints_), components_, macros_});
    for (Block& block : blocks_) locateSlots(block, constraints_, *pattern_);
  }
  return pattern_;
}

void Body::expand(In<double> unknowns, Out<double> nodal) const {
  require(length(unknowns) == size() &&
              length(nodal) == checkedProduct(constraints_.nodes(), components_),
          "the vectors do not fit the body");
  for (Index node = 0; node < constraints_.nodes(); ++node)
    for (Index i = 0; i < components_; ++i) {
      double value = 0;
      constraints_.forEachTerm(node, i, [&](int master, Index j, double weight) {
        value += weight * unknowns[master * components_ + j];
      });
      nodal[node * components_ + i] = value;
    }
}

}  // namespace twoscale
