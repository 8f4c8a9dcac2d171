// B' D B.

#include "core/assembly/batch.hpp"

namespace twoscale {
namespace {

/// Where an element matrix keeps each entry: in the runs in which the global matrix has them.
/// First the block of each pair of nodes, then the right border, the bottom one and the corner.
struct Layout {
  Layout(Index nodes, Index c, Index macros)
      : right(nodes * nodes * c * c),
        bottom(right + nodes * c * macros),
        corner(bottom + nodes * c * macros),
        size(ceilDivide(corner + macros * macros, lanes) * lanes) {
    const Index n = nodes * c;
    for (Index i = 0; i < n + macros; ++i)
      for (Index j = 0; j < n + macros; ++j) {
        Index at = corner + (i - n) * macros + j - n;
        if (i < n && j < n) at = ((i / c * nodes + j / c) * c + i % c) * c + j % c;
        if (i < n && j >= n) at = right + i * macros + j - n;
        if (i >= n && j < n) at = bottom + j * macros + i - n;
        places.push_back(static_cast<int>(at * lanes));
      }
  }

  Index right, bottom, corner, size;
  std::vector<int> places;  // [row][column], in an array of [entry][lane]
};

/// Adds the block of a pair of mesh nodes to those of all their masters.
void addMixedPair(const Constraints& constraints, const double* pair, int rowNode, int columnNode,
                  Matrix& matrix) {
  const Pattern& pattern = matrix.pattern();
  const Index c = pattern.components;
  for (Index i = 0; i < c; ++i)
    constraints.forEachTerm(rowNode, i, [&](int row, Index ii, double rowWeight) {
      for (Index j = 0; j < c; ++j)
        constraints.forEachTerm(columnNode, j, [&](int column, Index jj, double weight) {
          matrix.block(pattern.slot(row, column))[ii * c + jj] +=
              rowWeight * weight * pair[i * c + j];
        });
    });
}

/// Adds the nodal rows and columns of element matrices to the global one.
/// `Components` and `Macros` are 0 where they are not known when compiling.
template <int Bytes, Index Components, Index Macros>
class Scatter {
 public:
  Scatter(const Body& body, const Block& block, const Layout& layout, Matrix& matrix)
      : constraints_(body.constraints()),
        block_(block),
        layout_(layout),
        matrix_(matrix),
        components_(body.components()),
        macros_(body.macros()) {}

  TWOSCALE_INLINE void add(Index element, const double* k) const {
    const In<int> nodes = block_.nodesOf(element);
    const Index pairs = block_.nodes * block_.nodes;
    const int* slot = &block_.slots[element * pairs];
    double* const blocks = matrix_.block(0);
    // Elements come in any order, so their places in the matrix are rarely in the cache.
    const int* later = slot + (element + 2 < block_.elements ? 2 * pairs : 0);
    for (Index pair = 0; pair < pairs; ++pair) {
      const double* next = blocks + std::max(later[pair], 0) * c() * c();
      __builtin_prefetch(next, 1);
      __builtin_prefetch(next + c() * c() - 1, 1);
      if (slot[pair] >= 0)
        addRun(k + pair * c() * c(), blocks + slot[pair] * c() * c(), c() * c());
      else
        addConstrainedPair(k + pair * c() * c(), nodes[pair / block_.nodes],
                           nodes[pair % block_.nodes]);
    }
    if (macros() == 0) return;
    addBorder(k + layout_.right, nodes, matrix_.right());
    addBorder(k + layout_.bottom, nodes, matrix_.bottom());
  }

 private:
  TWOSCALE_INLINE Index c() const { return Components > 0 ? Components : components_; }
  TWOSCALE_INLINE Index macros() const { return Macros > 0 ? Macros : macros_; }

  TWOSCALE_INLINE static void addRun(const double* __restrict from, double* __restrict to,
                                     Index count) {
    Index i = 0;
    for (; i + lanes <= count; i += lanes) Pack<double, Bytes>::load(from + i).addTo(to + i);
    for (; i < count; ++i) to[i] += from[i];
  }

  void addConstrainedPair(const double* pair, int rowNode, int columnNode) const {
    if (constraints_.mixes())
      addMixedPair(constraints_, pair, rowNode, columnNode, matrix_);
    else
      addWeightedPair(pair, rowNode, columnNode);
  }

  void addWeightedPair(const double* pair, int rowNode, int columnNode) const {
    const In<int> rows = constraints_.mastersOf(rowNode);
    const In<int> columns = constraints_.mastersOf(columnNode);
    for (Index r = 0; r < length(rows); ++r)
      for (Index s = 0; s < length(columns); ++s) {
        const double weight =
            constraints_.weightsOf(rowNode)[r] * constraints_.weightsOf(columnNode)[s];
        double* target = matrix_.block(matrix_.pattern().slot(rows[r], columns[s]));
        for (Index i = 0; i < c() * c(); ++i) target[i] += weight * pair[i];
      }
  }

  TWOSCALE_INLINE void addBorder(const double* rows, In<int> nodes, double* border) const {
    for (const int node : nodes) {
      const int sole = constraints_.soleMaster(node);
      if (sole >= 0) addRun(rows, border + sole * c() * macros(), c() * macros());
      for (Index i = 0; sole < 0 && i < c(); ++i)
        constraints_.forEachTerm(node, i, [&](int master, Index j, double weight) {
          for (Index m = 0; m < macros(); ++m)
            border[(master * c() + j) * macros() + m] += weight * rows[i * macros() + m];
        });
      rows += c() * macros();
    }
  }

  const Constraints& constraints_;
  const Block& block_;
  const Layout& layout_;
  Matrix& matrix_;
  Index components_;
  Index macros_;
};

/// Adds the matrices of a batch, `k` ([entry][lane]), by way of `apart` ([lane][entry]).
void scatterBatch(const Body& body, const Block& block, const Layout& layout, Index batch,
                  const double* k, double* apart, Matrix& matrix) {
  vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
    const Index size = layout.size;
    for (Index first = 0; first < layout.corner; first += lanes)
      transposeTile<Bytes>([=](Index i) TWOSCALE_INLINE { return k + (first + i) * lanes; },
                           [=](Index lane) TWOSCALE_INLINE { return apart + lane * size + first; });
    const auto addAll = [&](const auto& scatter) TWOSCALE_INLINE {
      for (Index lane = 0; lane < block.elementsIn(batch); ++lane)
        scatter.add(batch * lanes + lane, apart + lane * size);
    };
    if (body.components() == 3 && body.macros() == 6)
      addAll(Scatter<Bytes, 3, 6>(body, block, layout, matrix));
    else if (body.components() == 3)
      addAll(Scatter<Bytes, 3, 0>(body, block, layout, matrix));
    else
      addAll(Scatter<Bytes, 0, 0>(body, block, layout, matrix));
  });
}

}  // namespace

void Body::addNodalStiffness(In<int> pairs, In<double> blocks, Matrix& matrix) const {
  const Index size = components_ * components_;
  require(&matrix.pattern() == pattern_.get(), "the matrix belongs to another body");
  require(allBelow(pairs, constraints_.nodes()) && pairs.size() % 2 == 0 &&
              length(blocks) == checkedProduct(length(pairs) / 2, size),
          "the pairs of nodes do not fit the body");
  for (Index at = 0; at < length(pairs); at += 2) {
    for (const int row : constraints_.mastersOf(pairs[at])) {
      const In<int> known = pattern_->neighbours[row];
      for (const int column : constraints_.mastersOf(pairs[at + 1]))
        require(std::binary_search(known.begin(), known.end(), column),
                "two nodes of a pair share no element");
    }
    addMixedPair(constraints_, &blocks[at / 2 * size], pairs[at], pairs[at + 1], matrix);
  }
}

void Body::addStiffness(Index index, In<double> tangent, Dyads dyads, bool symmetric,
                        Matrix& matrix) const {
  const Block& block = this->block(index);
  const Index rows = block.strain.rows;
  const Index columns = block.strain.columns;
  require(&matrix.pattern() == pattern_.get(), "the matrix belongs to another body");
  require(length(tangent) == rows * rows ||
              length(tangent) == checkedProduct(block.elements, block.points, rows, rows),
          "the tangents do not fit the block");
  const Index dyadSize = checkedProduct(block.elements, block.points, rows);
  require(dyads.left.size() == dyads.right.size() &&
              (dyads.left.empty() || (dyadSize > 0 && length(dyads.left) % dyadSize == 0)),
          "the dyads do not fit the block");

  const Layout layout(block.nodes, components_, macros_);
  const Index stressSize = rows * block.points * lanes;
  const Buffer<double> weighted((rows * rows + lanes) * block.points * lanes);
  const Buffer<double> stresses(columns * stressSize);  // D B
  const auto matrices = Buffer<double>::zeros(layout.size * lanes);
  const Buffer<double> apart(layout.size * lanes);
  const auto corner = Buffer<double>::zeros(macros_ * macros_ * lanes);
  const bool allAlike = block.congruent && length(tangent) == rows * rows && dyads.left.empty();
  const Buffer<double> factors(2 * columns * lanes);

  forEachBatch(block, [&]<class Batch>(const Batch& batch, Index b) TWOSCALE_INLINE {
    double* const k = matrices.data();
    const auto stressOf = [&, first = stresses.data()](Index j)
                              TWOSCALE_INLINE { return first + j * stressSize; };
    if (!allAlike || b == 0 || b == block.batches() - 1) {
      batch.gatherWeighted(b, tangent, rows * rows, weighted.data());
      for (Index j = 0; j < columns; ++j) batch.stressOfColumn(j, weighted.data(), stressOf(j));
      const int* places = layout.places.data();
      for (Index i = 0; i < columns; ++i)
        batch.dotColumnWithEach(i, 0, symmetric ? i + 1 : columns, stressOf,
                                [=](Index j, const typename Batch::Lanes& value) TWOSCALE_INLINE {
                                  value.store(k + places[i * columns + j]);
                                  if (symmetric) value.store(k + places[j * columns + i]);
                                });
    }
    for (Index first = 0; first < length(dyads.left); first += dyadSize) {
      double* factor = factors.data();
      for (const In<double> values : {dyads.left, dyads.right}) {
        batch.gatherWeighted(b, values.subspan(first, dyadSize), rows, weighted.data());
        for (Index i = 0; i < columns; ++i, factor += lanes)
          batch.dotColumn(i, weighted.data()).store(factor);
      }
      for (Index i = 0; i < columns; ++i)
        for (Index j = 0; j < columns; ++j)
          (Batch::Lanes::load(&factors[i * lanes]) *
           Batch::Lanes::load(&factors[(columns + j) * lanes]))
              .addTo(k + layout.places[i * columns + j]);
    }
    for (Index i = 0; i < corner.size(); i += lanes)
      Batch::Lanes::load(k + layout.corner * lanes + i).addTo(&corner[i]);
    scatterBatch(*this, block, layout, b, k, apart.data(), matrix);
  });

  for (Index i = 0; i < corner.size(); ++i) matrix.corner()[i / lanes] += corner[i];
}

}  // namespace twoscale
