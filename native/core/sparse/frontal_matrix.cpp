#include "core/sparse/frontal_matrix.hpp"

#include "core/sparse/tile_kernels.hpp"

namespace twoscale {
namespace {

/// Column strips eliminated in one sweep: `stripsPerPass` strips of that width stay in L1.
constexpr Index sweepWidth = 16;

/// Below this many strips a front is not worth sharing among threads.
constexpr Index stripsToShare = 24;

struct Range {
  Index begin;
  Index end;
};

/// Calls pass(strips) over a range in groups, the last and longest rows first.
template <class Pass>
void forEachPass(Range strips, Threads& threads, const Pass& pass) {
  const Index passes = ceilDivide(strips.end - strips.begin, stripsPerPass);
  const auto task = [&](Index i) {
    const Index end = strips.end - i * stripsPerPass;
    pass(Range{std::max(strips.begin, end - stripsPerPass), end});
  };
  if (strips.end - strips.begin >= stripsToShare) return threads.forEach(passes, task);
  for (Index i = 0; i < passes; ++i) task(i);
}

/// Subtracts from the tiles (rows, column) what `depth` pivots from column strip `first` add.
template <class Real, int Bytes>
TWOSCALE_INLINE inline void updateTiles(const FrontalMatrix<Real>& f, Index half, Range rows,
                                        Index column, Index first, Index depth) {
  Real* c[stripsPerPass]{};
  const Real* a[stripsPerPass]{};
  for (Index s = rows.begin; s < rows.end; ++s) {
    c[s - rows.begin] = f.tile(half, s, column);
    a[s - rows.begin] = f.tile(half, s, first);
  }
  subtractProduct<Real, Bytes>(c, a, f.tile(f.partner(half), column, first), rows.end - rows.begin,
                               depth);
}

/// Finishes the factor in the tiles (rows, columns), whose diagonal block is factorized.
template <class Real>
void solveRows(const FrontalMatrix<Real>& f, Range rows, Range columns) {
  vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
    for (Index half = 0; half < f.halves; ++half)
      for (Index j = columns.begin; j < columns.end; ++j) {
        if (j > columns.begin)
          updateTiles<Real, Bytes>(f, half, rows, j, columns.begin, (j - columns.begin) * lanes);
        for (Index s = rows.begin; s < rows.end; ++s)
          divideByTriangle<Real, Bytes>(f.tile(half, s, j), f.tile(f.partner(half), j, j));
      }
  });
}

/// Updates `rows` with the eliminated `columns`, from the next column up to the diagonal.
template <class Real>
void updateRows(const FrontalMatrix<Real>& f, Range rows, Range columns) {
  const Index depth = std::min(columns.end * lanes, f.front.pivots) - columns.begin * lanes;
  vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
    for (Index half = 0; half < f.halves; ++half)
      for (Index j = columns.end; j < rows.end; ++j)
        updateTiles<Real, Bytes>(f, half, {std::max(rows.begin, j), rows.end}, j, columns.begin,
                                 depth);
  });
}

/// Factorizes the diagonal block of a sweep, strip by strip.
template <class Real>
Index factorizeDiagonal(const FrontalMatrix<Real>& f, Range columns, const Real* smallest) {
  for (Index j = columns.begin; j < columns.end; ++j) {
    solveRows(f, {j, j + 1}, {columns.begin, j});
    updateRows(f, {j, j + 1}, {columns.begin, j});
    const Index failed =
        factorizeTile(f.tile(0, j, j), f.tile(f.partner(0), j, j), smallest + j * lanes);
    if (failed >= 0) return j * lanes + failed;
  }
  return -1;
}

/// Adds one strip of a child's update to the rows that it has in the parent.
template <class Real>
void addStrip(const FrontalMatrix<Real>& f, Index half, In<int> rowOf, Index strip,
              const Real* from) {
  const Index first = strip * lanes;
  const Index rows = std::min(lanes, length(rowOf) - first);
  const Index split = f.front.firstBoundaryRow();
  const Index inPanel = std::lower_bound(rowOf.begin(), rowOf.end(), split) - rowOf.begin();

  const auto addColumns = [&](Range columns, Index columnStrip) {
    Real* to[lanes]{};
    for (Index i = std::max<Index>(0, columns.begin - first); i < rows; ++i)
      to[i] = f.tile(half, rowOf[first + i] / lanes, columnStrip) + rowOf[first + i] % lanes;
    Index j = columns.begin;
    for (; rows == lanes && j < std::min(columns.end, first); ++j) {
      const Index at = (rowOf[j] - columnStrip * lanes) * lanes;
#pragma GCC unroll 8
      for (Index i = 0; i < lanes; ++i) to[i][at] += from[j * lanes + i];
    }
    for (; j < columns.end; ++j) {
      const Index at = (rowOf[j] - columnStrip * lanes) * lanes;
      for (Index i = std::max<Index>(0, j - first); i < rows; ++i) to[i][at] += from[j * lanes + i];
    }
  };
  addColumns({0, std::min(inPanel, first + rows)}, 0);
  addColumns({inPanel, first + rows}, f.front.pivotStrips());
}

}  // namespace

template <class Real>
void FrontalMatrix<Real>::addUpdate(const Front& child, const Real* childUpdate,
                                    Threads& threads) const {
  const Index strips = child.boundaryStrips();
  forEachPass({0, strips}, threads, [&](Range rows) {
    for (Index half = 0; half < halves; ++half)
      for (Index s = rows.begin; s < rows.end; ++s)
        addStrip(*this, half, child.rowInParent, s,
                 childUpdate + half * triangleSize(strips) + triangleSize(s));
  });
}

template <class Real>
Index FrontalMatrix<Real>::eliminate(const Real* smallest, Threads& threads) const {
  const Index square = front.pivotStrips();
  const Index sweeps = ceilDivide(square, sweepWidth);
  for (Index sweep = 0; sweep < sweeps; ++sweep) {
    const Range columns{square * sweep / sweeps, square * (sweep + 1) / sweeps};
    const Index failed = factorizeDiagonal(*this, columns, smallest);
    if (failed >= 0) return failed;
    const Range below{columns.end, front.strips()};
    forEachPass(below, threads, [&](Range rows) { solveRows(*this, rows, columns); });
    forEachPass(below, threads, [&](Range rows) { updateRows(*this, rows, columns); });
  }
  return -1;
}

template struct FrontalMatrix<double>;
template struct FrontalMatrix<float>;

}  // namespace twoscale
