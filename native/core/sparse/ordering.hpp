#pragma once

#include "core/support/arrays.hpp"
#include "core/support/threads.hpp"

namespace twoscale {

/// A fill-reducing order of elimination: nested dissection, with minimum degree in the leaves.
std::vector<int> fillReducingOrder(const Lists& neighbours, Threads& threads);

}  // namespace twoscale
