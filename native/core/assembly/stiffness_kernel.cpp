// B' D B.

#include "core/assembly/batch.hpp"

namespace twoscale {
namespace {

/// Adds the nodal rows and columns of element matrices to the global one.
/// `Components` and `Macros` are 0 where they are not known when compiling.
template <Index Components, Index Macros>
class Scatter {
 public:
  Scatter(const Body& body, const Block& block, Matrix& matrix)
      : constraints_(body.constraints()),
        block_(block),
        matrix_(matrix),
        components_(body.components()),
        macros_(body.macros()),
        columns_(block.strain.columns) {}

  /// `k` is one lane of the batch's matrices, [row][column][lane].
  void add(Index element, const double* k) const {
    const In<int> nodes = block_.nodesOf(element);
    const Index pairs = block_.nodes * block_.nodes;
    const int* slot = &block_.slots[element * pairs];
    // Elements come in any order, so their places in the matrix are rarely in the cache.
    const Index ahead = element + 2 < block_.elements ? 2 * pairs : 0;
    for (Index a = 0; a < length(nodes); ++a) {
      for (Index b = 0; b < length(nodes); ++b, ++slot) {
        const double* pair = entry(k, a * c(), b * c());
        const double* later = matrix_.block(std::max(slot[ahead], 0));
        __builtin_prefetch(later, 1);
        __builtin_prefetch(later + c() * c() - 1, 1);
        if (*slot >= 0)
          addPair(pair, matrix_.block(*slot));
        else
          addConstrainedPair(pair, nodes[a], nodes[b]);
      }
      if (macros_ > 0) addBorder(k, a, nodes[a]);
    }
  }

 private:
  Index c() const { return Components > 0 ? Components : components_; }
  Index macros() const { return Macros > 0 ? Macros : macros_; }
  const double* entry(const double* k, Index row, Index column) const {
    return k + (row * columns_ + column) * lanes;
  }

  void addPair(const double* __restrict pair, double* __restrict target) const {
    for (Index i = 0; i < c(); ++i)
      for (Index j = 0; j < c(); ++j) target[i * c() + j] += *entry(pair, i, j);
  }

  void addConstrainedPair(const double* pair, int rowNode, int columnNode) const {
    for (Index i = 0; i < c(); ++i)
      constraints_.forEachTerm(rowNode, i, [&](int row, Index ii, double rowWeight) {
        for (Index j = 0; j < c(); ++j)
          constraints_.forEachTerm(columnNode, j, [&](int column, Index jj, double weight) {
            matrix_.block(matrix_.pattern().slot(row, column))[ii * c() + jj] +=
                rowWeight * weight * *entry(pair, i, j);
          });
      });
  }

  void addBorder(const double* k, Index a, int node) const {
    const Index firstMacro = columns_ - macros();
    const auto addRow = [&](Index i, Index unknown, double weight) {
      double* __restrict right = matrix_.right() + unknown * macros();
      double* __restrict bottom = matrix_.bottom() + unknown * macros();
      for (Index m = 0; m < macros(); ++m)
        right[m] += weight * *entry(k, a * c() + i, firstMacro + m);
      for (Index m = 0; m < macros(); ++m)
        bottom[m] += weight * *entry(k, firstMacro + m, a * c() + i);
    };
    const int sole = constraints_.soleMaster(node);
    for (Index i = 0; i < c(); ++i) {
      if (sole >= 0)
        addRow(i, sole * c() + i, 1);
      else
        constraints_.forEachTerm(
            node, i, [&](int master, Index j, double w) { addRow(i, master * c() + j, w); });
    }
  }

  const Constraints& constraints_;
  const Block& block_;
  Matrix& matrix_;
  Index components_;
  Index macros_;
  Index columns_;
};

template <Index Components, Index Macros>
__attribute__((noinline)) void scatterBatch(const Body& body, const Block& block, Index batch,
                                            const double* k, Matrix& matrix) {
  const Scatter<Components, Macros> scatter(body, block, matrix);
  for (Index lane = 0; lane < block.elementsIn(batch); ++lane)
    scatter.add(batch * lanes + lane, k + lane);
}

}  // namespace

void Body::addStiffness(Index index, In<double> tangent, bool symmetric, Matrix& matrix) const {
  const Block& block = this->block(index);
  const Index rows = block.strain.rows;
  const Index columns = block.strain.columns;
  const Index firstMacro = columns - macros_;
  require(&matrix.pattern() == pattern_.get(), "the matrix belongs to another body");
  require(length(tangent) == rows * rows ||
              length(tangent) == block.elements * block.points * rows * rows,
          "the tangents do not fit the block");

  const Buffer<double> weighted(rows * rows * block.points * lanes);
  const Buffer<double> stress(rows * block.points * lanes);
  const Buffer<double> k(columns * columns * lanes);
  const auto corner = Buffer<double>::zeros(macros_ * macros_ * lanes);

  forEachBatch(block, [&]<class Batch>(const Batch& batch, Index b) TWOSCALE_INLINE {
    batch.gatherWeighted(b, tangent, rows * rows, weighted.data());
    for (Index j = 0; j < columns; ++j) {
      batch.stressOfColumn(j, weighted.data(), stress.data());
      for (Index i = symmetric ? j : 0; i < columns; ++i) {
        const auto value = batch.dotColumn(i, stress.data());
        value.store(&k[(i * columns + j) * lanes]);
        if (symmetric) value.store(&k[(j * columns + i) * lanes]);
      }
    }
    for (Index i = 0; i < macros_; ++i)
      for (Index j = 0; j < macros_; ++j)
        Batch::Lanes::load(&k[((firstMacro + i) * columns + firstMacro + j) * lanes])
            .addTo(&corner[(i * macros_ + j) * lanes]);
    if (components_ == 3 && macros_ == 6)
      scatterBatch<3, 6>(*this, block, b, k.data(), matrix);
    else if (components_ == 3)
      scatterBatch<3, 0>(*this, block, b, k.data(), matrix);
    else
      scatterBatch<0, 0>(*this, block, b, k.data(), matrix);
  });

  for (Index i = 0; i < corner.size(); ++i) matrix.corner()[i / lanes] += corner[i];
}

}  // namespace twoscale
