#include "core/iterative/multigrid.hpp"

#include "core/iterative/chebyshev.hpp"
#include "core/support/error.hpp"

namespace twoscale {
namespace {

/// Unknowns that are solved for directly.
constexpr Index coarsestSize = 2500;
constexpr int smoothingSteps = 2;
constexpr double smoothingSpread = 8;

VectorSpace<float> spaceOf(Index size, Index vectors, Threads& threads) {
  return {ceilDivide(size * vectors, lanes), vectors, threads};
}

}  // namespace

Multigrid::Multigrid(const Matrix& matrix, In<double> nullModes, In<int> parents)
    : pattern_(matrix.sharedPattern()),
      nullModes_{length(nullModes) / pattern_->nodalSize(), {nullModes.begin(), nullModes.end()}},
      parents_(parents.begin(), parents.end()) {
  require(nullModes_.count > 0 && nullModes_.count <= 32 &&
              length(nullModes) == nullModes_.count * pattern_->nodalSize(),
          "the null modes do not fit the matrix");
  require(parents.empty() ||
              (length(parents) == 2 * pattern_->nodes() && allBelow(parents, pattern_->nodes())),
          "the parents do not fit the matrix");
}

bool Multigrid::build(const Matrix& matrix, In<std::uint8_t> fixed, bool symmetric,
                      Threads& threads) {
  require(&matrix.pattern() == pattern_.get(), "the matrix belongs to another body");
  require(length(fixed) == pattern_->nodalSize(), "the flags do not fit the matrix");
  levels_.clear();
  coarsest_.reset();

  BlockMatrix<double> coarse;
  BlockMatrix<double> restriction;  // of the last level, before the next one's scaling
  NullModes coarseModes;
  bool stalled = false;
  for (double threshold = 0.04;;) {
    const bool finest = levels_.empty();
    const BlockView<double> a = finest ? nodalBlocks(matrix) : coarse.view();
    const Diagonal diagonal(a, finest ? fixed : In<std::uint8_t>{});
    const bool last = stalled || a.rows() * a.height <= coarsestSize;
    if (!finest) {
      const In<double> scaling = last ? In<double>{} : diagonal.inverses;
      levels_.back().restriction = scaledSingle(scaling, restriction.view(), threads);
    }
    if (last) return factorizeCoarsest(a, diagonal, symmetric, threads);

    if (finest) {
      const Lists& own = diagonal.blocks.columnsOf;
      finestInverses_ =
          scaledSingle({}, {own, a.rows(), a.height, a.height, diagonal.inverses.data()}, threads);
    }
    Level& level = levels_.emplace_back();
    level.matrix = scaledSingle(diagonal.inverses, a, threads);
    level.largest = largestEigenvalue(
        spaceOf(level.size(), 1, threads), level.size(), [&](const float* x, float* y) {
          multiply<float>(level.matrix.view(), x, nullptr, 1, y, 1, threads);
        });

    const NullModes& modes = finest ? nullModes_ : coarseModes;
    const bool toCorners = finest && !parents_.empty();
    Coarsening next =
        toCorners ? coarsenToCorners(parents_, diagonal, modes)
                  : coarsenByAggregation(a, diagonal, modes, level.largest, threshold, threads);
    if (!toCorners) threshold /= 2;
    const BlockView<double> p = next.prolongation.view();
    if (p.columns == 0) return false;
    stalled = !toCorners && p.columns * p.width > level.size() * 9 / 10;
    const BlockMatrix<double> pt = transposed(p);
    level.prolongation = scaledSingle({}, p, threads);
    restriction = product(pt.view(), diagonal.blocks.view(), threads);
    coarse = product(pt.view(), product(a, p, threads).view(), threads);
    coarseModes = std::move(next.modes);
  }
}

bool Multigrid::factorizeCoarsest(const BlockView<double>& a, const Diagonal& diagonal,
                                  bool symmetric, Threads& threads) {
  // The pattern is symmetric, so its transpose is itself with sorted rows.
  Matrix matrix(
      std::make_shared<const Pattern>(Pattern{a.columnsOf.transposed(a.rows()), a.height, 0}));
  for (int row = 0; row < a.rows(); ++row)
    for (Index slot = a.columnsOf.start[row]; slot < a.columnsOf.start[row + 1]; ++slot)
      std::copy_n(a.block(slot), a.height * a.height,
                  matrix.block(matrix.pattern().slot(row, a.columnsOf.items[slot])));
  coarsestSize_ = a.rows() * a.height;
  coarsest_.emplace(std::make_shared<Symbolic>(matrix.sharedPattern(), threads));
  if (symmetric && coarsest_->factorize(matrix, diagonal.inactive, true, threads) < 0) return true;
  if (coarsest_->factorize(matrix, diagonal.inactive, false, threads) < 0) return true;
  coarsest_.reset();
  return false;
}

void Multigrid::precondition(const double* r, double* z, Index vectors, Threads& threads) {
  if (levels_.empty()) return coarsest_->precondition(r, z, vectors, threads);
  for (Level& level : levels_) {
    const Index size = spaceOf(level.size(), vectors, threads).size();
    for (Buffer<float>* buffer : {&level.b, &level.x, &level.step, &level.residual})
      if (buffer->size() < size) *buffer = Buffer<float>::zeros(size);
  }
  Level& finest = levels_.front();
  std::copy_n(r, finest.size() * vectors, finest.residual.data());
  multiply<float>(finestInverses_.view(), finest.residual.data(), nullptr, 1, finest.b.data(),
                  vectors, threads);
  cycle(0, vectors, threads);
  std::copy_n(finest.x.data(), finest.size() * vectors, z);
}

void Multigrid::cycle(Index index, Index vectors, Threads& threads) {
  Level& level = levels_[index];
  float* x = level.x.data();
  const auto restrictTo = [&](float* coarse) {
    multiply<float>(level.matrix.view(), x, level.b.data(), -1, level.residual.data(), vectors,
                    threads);
    multiply<float>(level.restriction.view(), level.residual.data(), nullptr, 1, coarse, vectors,
                    threads);
  };
  const auto correctBy = [&](const float* coarse) {
    multiply<float>(level.prolongation.view(), coarse, x, 1, x, vectors, threads);
  };

  smooth(level, true, vectors, threads);
  if (index + 1 < length(levels_)) {
    restrictTo(levels_[index + 1].b.data());
    cycle(index + 1, vectors, threads);
    correctBy(levels_[index + 1].x.data());
  } else {
    std::vector<float> single(coarsestSize_ * vectors);
    restrictTo(single.data());
    std::vector<double> coarse(single.begin(), single.end());
    coarsest_->precondition(coarse.data(), coarse.data(), vectors, threads);
    std::copy(coarse.begin(), coarse.end(), single.begin());
    correctBy(single.data());
  }
  smooth(level, false, vectors, threads);
}

void Multigrid::smooth(Level& level, bool fromZero, Index vectors, Threads& threads) {
  const VectorSpace<float> space = spaceOf(level.size(), vectors, threads);
  float* x = level.x.data();
  float* d = level.step.data();
  float* t = level.residual.data();
  Chebyshev chebyshev(level.largest, smoothingSpread);
  for (int step = 0; step < smoothingSteps; ++step) {
    const Chebyshev::Step weights = chebyshev.next();
    const bool first = fromZero && step == 0;
    if (!first) multiply<float>(level.matrix.view(), x, level.b.data(), -1, t, vectors, threads);
    const float* residual = first ? level.b.data() : t;
    space.sweep<0>([=]<class P>(Index i, P*) TWOSCALE_INLINE {
      P change = P::load(residual + i) * weights.push;
      if (step > 0) change += P::load(d + i) * weights.keep;
      change.store(d + i);
      if (!first) change += P::load(x + i);
      change.store(x + i);
    });
  }
}

}  // namespace twoscale
