#pragma once

#include "core/assembly/block.hpp"
#include "core/assembly/constraints.hpp"
#include "core/sparse/matrix.hpp"

namespace twoscale {

/// Couples the points of each element: its matrix gains (integral of B' left) (integral of B'
/// right)' for each dyad. Both arrays are [dyad][element][point][row], and may be empty.
struct Dyads {
  In<double> left;
  In<double> right;
};

/// Element blocks on one set of unknowns, and the three kernels. Values at points are laid out as
/// [element][point][row], and vectors of unknowns as `Pattern` describes.
class Body {
 public:
  Body(Index components, Index macros, Constraints constraints)
      : components_(components), macros_(macros), constraints_(std::move(constraints)) {}

  Index components() const { return components_; }
  Index macros() const { return macros_; }
  Index nodalSize() const { return constraints_.masters() * components_; }
  Index size() const { return nodalSize() + macros_; }
  const Constraints& constraints() const { return constraints_; }
  const Block& block(Index index) const;

  /// Returns the first inverted element, in which case nothing is added; or -1.
  Index addBlock(ElementType type, In<int> connectivity, In<double> coordinates, Index rows,
                 In<double> terms);

  /// Built on first use, after which no block can be added.
  const std::shared_ptr<const Pattern>& pattern();

  /// The values at the mesh nodes, [node][component], that the unknowns stand for.
  void expand(In<double> unknowns, Out<double> nodal) const;

  /// The transpose of `expand`: adds forces at the mesh nodes to those on the unknowns.
  void addNodalForce(In<double> nodal, Out<double> force) const;

  /// Adds a square block for each pair (row, column) of mesh nodes that share an element.
  void addNodalStiffness(In<int> pairs, In<double> blocks, Matrix& matrix) const;

  /// strain = B u
  void strain(Index index, In<double> unknowns, Out<double> strain) const;

  /// force += integral of B' stress. `squares` gathers, for each component, the sum of the squared
  /// element forces: the scale against which an imbalance is small.
  void addForce(Index index, In<double> stress, Out<double> force, Out<double> squares) const;

  /// matrix += integral of B' D B. `tangent` holds D by rows, for each point or once for all.
  void addStiffness(Index index, In<double> tangent, Dyads dyads, bool symmetric,
                    Matrix& matrix) const;

 private:
  Index components_;
  Index macros_;
  Constraints constraints_;
  std::vector<Block> blocks_;
  std::shared_ptr<const Pattern> pattern_;
};

}  // namespace twoscale
