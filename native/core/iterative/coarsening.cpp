#include "core/iterative/coarsening.hpp"

#include "core/support/small_matrix.hpp"

namespace twoscale {
namespace {

/// For each block, its size beside the two diagonals that it links; 0 on the diagonal itself.
std::vector<float> linkStrengths(const BlockView<double>& a, const Diagonal& diagonal) {
  const Index c = a.height;
  std::vector<double> weight(a.rows() * c);
  for (Index i = 0; i < length(weight); ++i)
    weight[i] = diagonal.inactive[i] ? 0 : 1 / std::abs(diagonal.blocks.values[i * c + i % c]);
  std::vector<float> strength(a.columnsOf.items.size());
  for (Index row = 0; row < a.rows(); ++row)
    for (Index slot = a.columnsOf.start[row]; slot < a.columnsOf.start[row + 1]; ++slot) {
      const Index column = a.columnsOf.items[slot];
      double sum = 0;
      for (Index i = 0; i < c && column != row; ++i)
        for (Index j = 0; j < c; ++j) {
          const double value = a.block(slot)[i * c + j];
          sum += value * weight[row * c + i] * value * weight[column * c + j];
        }
      strength[slot] = static_cast<float>(std::sqrt(sum / static_cast<double>(c)));
    }
  return strength;
}

/// The aggregate of each node, as a list of one, or of none for a node that nothing links to.
Lists aggregate(const Lists& links, const std::vector<float>& strength, double threshold) {
  std::vector<int> owner(links.size(), -1);
  int count = 0;
  for (Index node = 0; node < links.size(); ++node) {
    Index strong = 0;
    bool free = owner[node] < 0;
    for (Index slot = links.start[node]; free && slot < links.start[node + 1]; ++slot)
      if (strength[slot] > threshold) {
        free = owner[links.items[slot]] < 0;
        ++strong;
      }
    if (!free || strong == 0) continue;
    for (Index slot = links.start[node]; slot < links.start[node + 1]; ++slot)
      if (strength[slot] > threshold) owner[links.items[slot]] = count;
    owner[node] = count++;
  }

  Lists aggregates;
  for (Index node = 0; node < links.size(); ++node) {
    int best = owner[node];
    float strongest = 0;
    for (Index slot = links.start[node]; owner[node] < 0 && slot < links.start[node + 1]; ++slot)
      if (strength[slot] > strongest && owner[links.items[slot]] >= 0) {
        strongest = strength[slot];
        best = owner[links.items[slot]];
      }
    if (best >= 0) aggregates.items.push_back(best);
    aggregates.close();
  }
  return aggregates;
}

/// Q R of the null modes on one aggregate, whose rows of Q are given. A mode that the others
/// already span there leaves a column of zeros.
void orthonormalize(const std::vector<double*>& rows, Index modes, double* r) {
  const auto dot = [&](Index a, Index b) {
    double sum = 0;
    for (const double* row : rows) sum += row[a] * row[b];
    return sum;
  };
  for (Index m = 0; m < modes; ++m) {
    const double before = dot(m, m);
    for (Index k = 0; k < m; ++k) {
      const double overlap = r[k * modes + m] = dot(k, m);
      for (double* row : rows) row[m] -= overlap * row[k];
    }
    const double after = dot(m, m);
    const double norm = r[m * modes + m] = after > 1e-16 * before ? std::sqrt(after) : 0;
    for (double* row : rows) row[m] = norm > 0 ? row[m] / norm : 0;
  }
}

Coarsening tentative(Lists aggregates, const Diagonal& diagonal, const NullModes& modes) {
  const Index c = diagonal.blocks.height;
  const Index k = modes.count;
  const auto last = std::max_element(aggregates.items.begin(), aggregates.items.end());
  const Index count = aggregates.items.empty() ? 0 : *last + 1;
  const Lists members = aggregates.transposed(count);
  std::vector<double> values(aggregates.items.size() * c * k);
  NullModes coarse{k, std::vector<double>(count * k * k)};
  std::vector<double*> rows;
  for (Index group = 0; group < count; ++group) {
    rows.clear();
    for (const int node : members[group])
      for (Index i = 0; i < c; ++i) {
        if (diagonal.inactive[node * c + i]) continue;
        rows.push_back(&values[(aggregates.start[node] * c + i) * k]);
        std::copy_n(&modes.values[(node * c + i) * k], k, rows.back());
      }
    orthonormalize(rows, k, &coarse.values[group * k * k]);
  }
  return {{std::move(aggregates), count, c, k, std::move(values)}, std::move(coarse)};
}

}  // namespace

Diagonal::Diagonal(const BlockView<double>& a, In<std::uint8_t> fixed)
    : blocks{{}, a.rows(), a.height, a.height, std::vector<double>(a.rows() * a.height * a.height)},
      inverses(blocks.values.size()),
      inactive(a.rows() * a.height, 1) {
  const Index c = a.height;
  std::vector<double> work(c * c);
  for (int row = 0; row < a.rows(); ++row) {
    blocks.columnsOf.items.push_back(row);
    blocks.columnsOf.close();
    const In<int> columns = a.columnsOf[row];
    const auto own = std::find(columns.begin(), columns.end(), row);
    if (own == columns.end()) continue;
    const double* block = a.block(a.columnsOf.start[row] + (own - columns.begin()));
    std::uint8_t* off = &inactive[row * c];
    for (Index i = 0; i < c; ++i)
      off[i] = block[i * c + i] == 0 || (!fixed.empty() && fixed[row * c + i]);
    for (Index i = 0; i < c; ++i)
      for (Index j = 0; j < c; ++j) {
        const double value = off[i] || off[j] ? 0 : block[i * c + j];
        blocks.values[(row * c + i) * c + j] = value;
        work[i * c + j] = off[i] && i == j ? 1 : value;
        inverses[(row * c + i) * c + j] = !off[i] && i == j ? 1 : 0;
      }
    solveSmall(work.data(), &inverses[row * c * c], c, c);
  }
}

Coarsening coarsenToCorners(In<int> parents, const Diagonal& diagonal, const NullModes& modes) {
  const Index c = diagonal.blocks.height;
  const Index nodes = length(parents) / 2;
  Coarsening coarse{{{}, 0, c, c, {}}, {modes.count, {}}};
  BlockMatrix<double>& p = coarse.prolongation;
  std::vector<int> corner(nodes, -1);
  for (const int parent : parents) corner[parent] = 0;
  for (Index node = 0; node < nodes; ++node) {
    if (corner[node] < 0) continue;
    corner[node] = static_cast<int>(p.columns++);
    const double* own = &modes.values[node * c * modes.count];
    coarse.modes.values.insert(coarse.modes.values.end(), own, own + c * modes.count);
  }
  for (Index node = 0; node < nodes; ++node) {
    const Index count = parents[2 * node] == parents[2 * node + 1] ? 1 : 2;
    for (const int parent : parents.subspan(2 * node, count)) {
      p.columnsOf.items.push_back(corner[parent]);
      for (Index i = 0; i < c; ++i) {
        const bool active = !diagonal.inactive[node * c + i] && !diagonal.inactive[parent * c + i];
        for (Index j = 0; j < c; ++j) p.values.push_back(active && i == j ? 1.0 / count : 0);
      }
    }
    p.columnsOf.close();
  }
  return coarse;
}

Coarsening coarsenByAggregation(const BlockView<double>& a, const Diagonal& diagonal,
                                const NullModes& modes, double largest, double threshold,
                                Threads& threads) {
  Coarsening coarse =
      tentative(aggregate(a.columnsOf, linkStrengths(a, diagonal), threshold), diagonal, modes);
  const BlockView<double> rough = coarse.prolongation.view();

  // P = (1 - omega D^-1 A) P0
  const double omega = 1.5 / largest;
  const Index c = a.height;
  const Index k = modes.count;
  BlockMatrix<double> smooth = product(a, rough, threads);
  std::vector<double> held(c * k);
  for (Index row = 0; row < a.rows(); ++row)
    for (Index slot = smooth.columnsOf.start[row]; slot < smooth.columnsOf.start[row + 1]; ++slot) {
      double* block = &smooth.values[slot * c * k];
      std::copy_n(block, c * k, held.begin());
      const In<int> own = rough.columnsOf[row];
      if (!own.empty() && own[0] == smooth.columnsOf.items[slot])
        std::copy_n(rough.block(rough.columnsOf.start[row]), c * k, block);
      else
        std::fill_n(block, c * k, 0.0);
      for (Index i = 0; i < c; ++i)
        for (Index j = 0; j < c; ++j)
          for (Index m = 0; m < k; ++m)
            block[i * k + m] -= omega * diagonal.inverses[(row * c + i) * c + j] * held[j * k + m];
    }
  coarse.prolongation = std::move(smooth);
  return coarse;
}

}  // namespace twoscale
