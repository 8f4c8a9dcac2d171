// B' D B.

#include "core/assembly/batch.hpp"

namespace twoscale {
namespace {

/// Adds the nodal rows and columns of element matrices to the global one.
/// `Components` is the block size where it is known when compiling, and otherwise 0.
template <Index Components>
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
    const int* slot = &block_.slots[element * block_.nodes * block_.nodes];
    for (Index a = 0; a < length(nodes); ++a) {
      for (Index b = 0; b < length(nodes); ++b, ++slot) {
        const double* pair = entry(k, a * c(), b * c());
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
    const Index firstMacro = columns_ - macros_;
    for (Index i = 0; i < c(); ++i)
      constraints_.forEachTerm(node, i, [&](int master, Index j, double weight) {
        double* __restrict right = matrix_.right() + (master * c() + j) * macros_;
        double* __restrict bottom = matrix_.bottom() + (master * c() + j) * macros_;
        for (Index m = 0; m < macros_; ++m) {
          right[m] += weight * *entry(k, a * c() + i, firstMacro + m);
          bottom[m] += weight * *entry(k, firstMacro + m, a * c() + i);
        }
      });
  }

  const Constraints& constraints_;
  const Block& block_;
  Matrix& matrix_;
  Index components_;
  Index macros_;
  Index columns_;
};

template <Index Components>
__attribute__((noinline)) void scatterBatch(const Body& body, const Block& block, Index batch,
                                            const double* k, Matrix& matrix) {
  const Scatter<Components> scatter(body, block, matrix);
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
    if (components_ == 3)
      scatterBatch<3>(*this, block, b, k.data(), matrix);
    else
      scatterBatch<0>(*this, block, b, k.data(), matrix);
  });

  for (Index i = 0; i < corner.size(); ++i) matrix.corner()[i / lanes] += corner[i];
}

}  // namespace twoscale
