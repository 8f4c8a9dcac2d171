#include "core/sparse/factor.hpp"

#include <cmath>
#include <limits>

#include "core/support/error.hpp"

namespace twoscale {
namespace {

/// A pivot that has lost all but this share of its diagonal entry is rounding error.
template <class Real>
constexpr Real singularPivot = 2000 * std::numeric_limits<Real>::epsilon();

/// Subtrees for one thread each, the heaviest first, and the fronts above them, which are shared.
struct Schedule {
  std::vector<int> subtrees;
  std::vector<int> top;
};

Schedule scheduleFor(const Symbolic& symbolic, int threads) {
  const auto flops = [&](int front) { return symbolic.fronts[front].subtreeFlops; };
  const auto heavier = [&](int a, int b) { return flops(a) > flops(b); };
  Schedule schedule{symbolic.roots, {}};
  std::vector<int>& subtrees = schedule.subtrees;
  while (!subtrees.empty()) {
    std::sort(subtrees.begin(), subtrees.end(), heavier);
    double total = 0;
    for (const int root : subtrees) total += flops(root);
    if (threads == 1 || flops(subtrees[0]) * 2 * threads <= total) break;
    const std::vector<int>& children = symbolic.fronts[subtrees[0]].children;
    schedule.top.push_back(subtrees[0]);
    subtrees.erase(subtrees.begin());
    subtrees.insert(subtrees.end(), children.begin(), children.end());
  }
  std::sort(schedule.top.begin(), schedule.top.end());
  return schedule;
}

}  // namespace

template <class Real>
Index Factor<Real>::factorize(const Matrix& matrix, In<std::uint8_t> fixed, bool cholesky,
                              Threads& threads) {
  const Symbolic& symbolic = *symbolic_;
  require(&matrix.pattern() == symbolic.pattern.get(), "the matrix belongs to another body");
  require(length(fixed) == matrix.pattern().nodalSize(), "the flags do not fit the matrix");
  const std::int64_t size = symbolic.factorSize * (cholesky ? 1 : 2);
  require(size < std::numeric_limits<Index>::max() / 4, "out of memory");
  halves_ = 0;
  if (values_.size() < size) {
    values_ = {};
    values_ = Buffer<Real>(static_cast<Index>(size));
  }
  fixed_.assign(fixed.begin(), fixed.end());
  updates_.resize(symbolic.fronts.size());
  halves_ = cholesky ? 1 : 2;

  const Schedule schedule = scheduleFor(symbolic, threads.count());
  std::vector<Index> failedIn(schedule.subtrees.size(), -1);
  threads.forEach(length(schedule.subtrees), [&](Index task) {
    const int root = schedule.subtrees[task];
    for (Index i = symbolic.fronts[root].firstDescendant; i <= root && failedIn[task] < 0; ++i)
      failedIn[task] = factorizeFront(i, matrix, threads);
  });
  Index failed = -1;
  for (const Index unknown : failedIn) failed = std::max(failed, unknown);
  for (const int front : schedule.top)
    if (failed < 0) failed = factorizeFront(front, matrix, threads);

  if (failed < 0)
    gatherSchurComplement(matrix);
  else
    halves_ = 0;
  for (Buffer<Real>& update : updates_) spareUpdates_.giveBack(std::move(update));
  return failed;
}

template <class Real>
Index Factor<Real>::factorizeFront(Index index, const Matrix& matrix, Threads& threads) {
  const Front& front = symbolic_->fronts[index];
  const Index updateSize = triangleSize(front.boundaryStrips());
  updates_[index] = spareUpdates_.takeZeros(halves_ * updateSize);
  FrontalMatrix<Real> f{front, halves_, {}, {}};
  for (Index half = 0; half < halves_; ++half) {
    f.panel[half] = panel(front, half);
    f.update[half] = updates_[index].data() + half * updateSize;
    std::fill_n(f.panel[half], front.stripStart(front.strips()), Real{});
  }

  std::vector<Real> smallest(front.firstBoundaryRow());
  addMatrixEntries(f, matrix, smallest.data());
  for (const int child : front.children) {
    f.addUpdate(symbolic_->fronts[child], updates_[child].data(), threads);
    spareUpdates_.giveBack(std::move(updates_[child]));
  }

  const Index failed = f.eliminate(smallest.data(), threads);
  if (failed < 0) return -1;
  const Index c = matrix.pattern().components;
  return symbolic_->order[front.firstNode + std::min(failed, front.pivots - 1) / c] * c +
         failed % c;
}

template <class Real>
void Factor<Real>::addMatrixEntries(const FrontalMatrix<Real>& f, const Matrix& matrix,
                                    Real* smallest) const {
  const Front& front = f.front;
  const Index c = matrix.pattern().components;
  const Index macros = matrix.pattern().macros;
  const Index firstMacroRow = front.firstBoundaryRow() + front.boundary - macros;

  for (Index column = 0; column < front.firstBoundaryRow(); ++column) {
    const auto set = [&](Index row, double lower, double upper) {
      f.inPanel(0, row, column) = static_cast<Real>(lower);
      if (f.halves == 2) f.inPanel(1, row, column) = static_cast<Real>(upper);
    };
    const Index position = front.firstNode + column / c;
    const Index j = column % c;
    const Index unknown = column < front.pivots ? symbolic_->order[position] * c + j : -1;
    if (unknown < 0 || fixed_[unknown]) {
      set(column, 1, 1);
      continue;
    }
    for (Index e = symbolic_->entryStart[position]; e < symbolic_->entryStart[position + 1]; ++e) {
      const Symbolic::Entry& entry = symbolic_->entries[e];
      const double* mirror = matrix.block(entry.mirrorSlot) + j * c;
      const double* block = matrix.block(entry.slot) + j;
      for (Index i = std::max<Index>(0, column - entry.row); i < c; ++i)
        if (!fixed_[entry.node * c + i])
          set(entry.row + i, f.halves == 2 ? block[i * c] : mirror[i], mirror[i]);
    }
    for (Index m = 0; m < macros; ++m)
      set(firstMacroRow + m, matrix.bottom()[unknown * macros + m],
          matrix.right()[unknown * macros + m]);
    smallest[column] = singularPivot<Real> * std::abs(f.inPanel(0, column, column));
  }
}

template <class Real>
void Factor<Real>::gatherSchurComplement(const Matrix& matrix) {
  const Index macros = matrix.pattern().macros;
  const Index upperStart = (halves_ - 1) * triangleSize(ceilDivide(macros, lanes));
  schur_.assign(matrix.corner(), matrix.corner() + macros * macros);
  for (const int root : symbolic_->roots)
    for (Index i = 0; i < macros; ++i)
      for (Index j = 0; j <= i; ++j) {
        const Index at = triangleSize(i / lanes) + j * lanes + i % lanes;
        schur_[i * macros + j] += updates_[root][at];
        if (j < i) schur_[j * macros + i] += updates_[root][upperStart + at];
      }
}

template <class Real>
void Factor<Real>::schurComplement(Out<double> out) const {
  require(halves_ > 0, "nothing is factorized");
  require(out.size() == schur_.size(), "the array does not fit the Schur complement");
  std::copy(schur_.begin(), schur_.end(), out.begin());
}

template <class Real>
void Factor<Real>::solve(Out<double> vectors) const {
  substitute(vectors, true);
}

template <class Real>
void Factor<Real>::macroModes(Out<double> vectors) const {
  const Pattern& pattern = *symbolic_->pattern;
  require(length(vectors) == checkedProduct(pattern.macros, pattern.size()),
          "the array does not fit the modes");
  std::fill(vectors.begin(), vectors.end(), 0.0);
  for (Index m = 0; m < pattern.macros; ++m)
    vectors[m * pattern.size() + pattern.nodalSize() + m] = 1;
  substitute(vectors, false);
}

template class Factor<double>;
template class Factor<float>;

}  // namespace twoscale
