#pragma once

#include "core/support/arrays.hpp"
#include "core/support/threads.hpp"

namespace twoscale {

/// A fill-reducing order of elimination: nested dissection, with minimum degree in the leaves.
std::vector<int> fillReducingOrder(const Lists& neighbours, Threads& threads);

/// The widest front of a breadth-first search from one end of the graph: a quick and generous
/// estimate of its largest separator.
Index widestFront(const Lists& neighbours);

}  // namespace twoscale
