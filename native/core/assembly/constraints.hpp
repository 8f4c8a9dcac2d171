#pragma once

#include "core/support/arrays.hpp"
#include "core/support/error.hpp"

namespace twoscale {

/// Linear constraints, eliminated: each mesh node is a weighted sum of master nodes, and only the
/// masters carry unknowns. A weight is one number, or a matrix that mixes the components.
class Constraints {
 public:
  Constraints(Index components, Index masters, In<int> start, In<int> master, In<double> weight)
      : components_(components),
        masters_(masters),
        terms_{{start.begin(), start.end()}, {master.begin(), master.end()}},
        weight_(weight.begin(), weight.end()),
        mixing_(weight.size() != master.size()) {
    require(!start.empty() && start.front() == 0 && start.back() == length(master) &&
                std::is_sorted(start.begin(), start.end()),
            "the constraint lists are malformed");
    require(allBelow(master, masters), "a constraint names a master that does not exist");
    require(!mixing_ || length(weight) == checkedProduct(length(master), components, components),
            "the constraint weights have the wrong length");
    for (Index node = 0; node < nodes(); ++node)
      sole_.push_back(isCopy(node) ? terms_[node][0] : -1);
  }

  Index nodes() const { return terms_.size(); }
  Index masters() const { return masters_; }
  In<int> mastersOf(Index node) const { return terms_[node]; }

  /// The master that a node simply equals, or -1. Nearly all nodes have one.
  int soleMaster(Index node) const { return sole_[node]; }

  /// Whether weights are matrices. If not, `weightsOf` gives one for each of a node's masters.
  bool mixes() const { return mixing_; }
  const double* weightsOf(Index node) const { return weight_.data() + terms_.start[node]; }

  /// Calls visit(master, its component, weight) for all that one component of a node depends on.
  template <class Visit>
  void forEachTerm(Index node, Index component, Visit visit) const {
    for (Index t = terms_.start[node]; t < terms_.start[node + 1]; ++t) {
      if (!mixing_) {
        visit(terms_.items[t], component, weight_[t]);
        continue;
      }
      const double* row = &weight_[(t * components_ + component) * components_];
      for (Index j = 0; j < components_; ++j)
        if (row[j] != 0) visit(terms_.items[t], j, row[j]);
    }
  }

 private:
  bool isCopy(Index node) const {
    if (terms_[node].size() != 1) return false;
    const Index t = terms_.start[node];
    if (!mixing_) return weight_[t] == 1;
    for (Index i = 0; i < components_; ++i)
      for (Index j = 0; j < components_; ++j)
        if (weight_[(t * components_ + i) * components_ + j] != (i == j ? 1 : 0)) return false;
    return true;
  }

  Index components_;
  Index masters_;
  Lists terms_;
  std::vector<double> weight_;
  bool mixing_;
  std::vector<int> sole_;
};

}  // namespace twoscale
