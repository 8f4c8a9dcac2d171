#include "core/assembly/strain_operator.hpp"

#include <cmath>

#include "core/support/error.hpp"

namespace twoscale {
namespace {

bool isIndexBelow(double value, Index limit) {
  return value >= 0 && value < static_cast<double>(limit) && value == std::floor(value);
}

}  // namespace

StrainOperator::StrainOperator(In<double> terms, Index rows, Index nodes, Index components,
                               Index macros)
    : rows(rows), columns(nodes * components + macros), summandStart{0} {
  require(rows > 0 && rows <= 64 && terms.size() % 4 == 0, "the strain operator is malformed");
  for (Index t = 0; t < length(terms); t += 4) {
    const bool nodal = terms[t + 1] < static_cast<double>(components);
    require(isIndexBelow(terms[t], rows) && isIndexBelow(terms[t + 1], components + macros) &&
                isIndexBelow(terms[t + 2], nodal ? channelCount : projectedChannel),
            "a term of the strain operator is out of range");
  }
  for (int node = 0; node < nodes; ++node)
    for (Index component = 0; component < components; ++component)
      addColumn(terms, component, node);
  for (Index macro = 0; macro < macros; ++macro) addColumn(terms, components + macro, -1);
}

void StrainOperator::addColumn(In<double> terms, Index unknown, int node) {
  for (int row = 0; row < rows; ++row) {
    for (Index t = 0; t < length(terms); t += 4) {
      if (terms[t] != row || terms[t + 1] != static_cast<double>(unknown)) continue;
      const BasisEntry entry{node, static_cast<int>(terms[t + 2])};
      const Index at = std::find(basis.begin(), basis.end(), entry) - basis.begin();
      if (at == length(basis)) basis.push_back(entry);
      summands.push_back({static_cast<int>(at), terms[t + 3]});
    }
    if (length(summands) == summandStart.back()) continue;
    summandStart.push_back(static_cast<int>(summands.size()));
    rowsOfColumn.items.push_back(row);
  }
  rowsOfColumn.close();
}

bool StrainOperator::projects() const {
  return std::any_of(basis.begin(), basis.end(),
                     [](const BasisEntry& entry) { return entry.channel >= projectedChannel; });
}

}  // namespace twoscale
