#pragma once

#include "core/support/arrays.hpp"

namespace twoscale {

/// What multiplies an unknown in a term of B. For a nodal unknown: 0 its shape function, 1-3 that
/// function's gradient, 4-6 the projected gradient. For a macro unknown: 0 one, 1-3 the position.
constexpr int gradientChannel = 1;
constexpr int projectedChannel = 4;
constexpr int channelCount = 7;

/// A number that a block stores for each point: a channel of a node, or of the macro unknowns.
struct BasisEntry {
  int node;  // -1 for the macro unknowns
  int channel;

  bool operator==(const BasisEntry&) const = default;
};

/// The sparse structure of an element's B, which is all the core knows of the physics. Its columns
/// are the element's nodal unknowns, node by node, and then the macro unknowns.
struct StrainOperator {
  /// `terms` holds (row, unknown, channel, coefficient) for each term. Unknowns from `components`
  /// on are the macro ones.
  StrainOperator(In<double> terms, Index rows, Index nodes, Index components, Index macros);

  /// One summand of a non-zero of B.
  struct Summand {
    int basisEntry;
    double coefficient;
  };

  Index rows;
  Index columns;
  std::vector<BasisEntry> basis;
  Lists rowsOfColumn;             // the non-zeros
  std::vector<int> summandStart;  // [non-zero]
  std::vector<Summand> summands;

  Index nonZeros() const { return length(rowsOfColumn.items); }
  bool projects() const;

 private:
  void addColumn(In<double> terms, Index unknown, int node);
};

}  // namespace twoscale
