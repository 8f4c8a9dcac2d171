// Forward and backward substitution with a factor.

#include <utility>

#include "core/sparse/factor.hpp"
#include "core/support/error.hpp"

namespace twoscale {
namespace {

/// Substitution reads the factor in one sweep, up or down; it fetches this far ahead.
constexpr Index prefetchDistance = 512;

/// One right-hand side: the lanes hold the eight rows of a strip. `x` is [row].
template <class Real, int Bytes>
struct OneVector {
  using Rows = Pack<Real, Bytes>;
  using Entry = Single<Real>;
  static constexpr Index width = 1;

  /// x[strip] -= strip x[0 .. columns)
  TWOSCALE_INLINE static void subtractStrip(const Real* strip, Index columns, Real* x, Real* rows) {
    Rows sum[4]{Rows::zero(), Rows::zero(), Rows::zero(), Rows::zero()};
    for (Index k = 0; k < columns; k += 4)  // a panel's columns are padded with zeros
#pragma GCC unroll 4
      for (Index i = 0; i < 4; ++i) sum[i] += Rows::load(strip + (k + i) * lanes) * x[k + i];
    sum[0] += sum[1];
    sum[2] += sum[3];
    sum[0] += sum[2];
    sum[0].subtractFrom(rows);
  }

  /// sums[0 .. columns) += strip' rows, with the sum over the lanes left for `finish`
  TWOSCALE_INLINE static void addTransposed(const Real* strip, Index columns, const Real* rows,
                                            Real* sums) {
    const Rows x = Rows::load(rows);
    for (Index k = (columns - 1) * lanes; k >= 0; k -= lanes) {
      __builtin_prefetch(strip + k - prefetchDistance);
      (Rows::load(strip + k) * x).addTo(sums + k);
    }
  }

  TWOSCALE_INLINE static void finish(const Real* sum, Real* x) { *x -= Rows::load(sum).sum(); }
};

/// Eight right-hand sides, one in each lane. `x` is [row][lane].
template <class Real, int Bytes>
struct EightVectors {
  using Row = Pack<Real, Bytes>;
  using Entry = Row;
  static constexpr Index width = lanes;
  static constexpr Index rowsAtOnce = lanes / Row::registers;

  TWOSCALE_INLINE static void subtractStrip(const Real* strip, Index columns, Real* x, Real* rows) {
    for (Index first = 0; first < lanes; first += rowsAtOnce) {
      Row sum[rowsAtOnce];
#pragma GCC unroll 8
      for (Index i = 0; i < rowsAtOnce; ++i) sum[i] = Row::zero();
      for (Index k = 0; k < columns * lanes; k += lanes) {
        __builtin_prefetch(strip + k + prefetchDistance);
        const Row solved = Row::load(x + k);
#pragma GCC unroll 8
        for (Index i = 0; i < rowsAtOnce; ++i) sum[i] += solved * strip[k + first + i];
      }
#pragma GCC unroll 8
      for (Index i = 0; i < rowsAtOnce; ++i) sum[i].subtractFrom(rows + (first + i) * lanes);
    }
  }

  TWOSCALE_INLINE static void addTransposed(const Real* strip, Index columns, const Real* rows,
                                            Real* sums) {
    for (Index first = 0; first < lanes; first += rowsAtOnce) {
      Row solved[rowsAtOnce];
#pragma GCC unroll 8
      for (Index i = 0; i < rowsAtOnce; ++i) solved[i] = Row::load(rows + (first + i) * lanes);
      for (Index k = (columns - 1) * lanes; k >= 0; k -= lanes) {
        __builtin_prefetch(strip + k - prefetchDistance);
        Row sum = Row::load(sums + k);
#pragma GCC unroll 8
        for (Index i = 0; i < rowsAtOnce; ++i) sum += solved[i] * strip[k + first + i];
        sum.store(sums + k);
      }
    }
  }

  TWOSCALE_INLINE static void finish(const Real* sum, Real* x) { Row::load(sum).subtractFrom(x); }
};

/// Substitution on `x`, which holds the unknowns in the order of elimination, then the macro ones.
template <class Real, class Vectors>
class Substitution {
 public:
  using Entry = typename Vectors::Entry;
  static constexpr Index width = Vectors::width;

  Substitution(const Symbolic& symbolic, Real* x)
      : pattern_(*symbolic.pattern),
        x_(x),
        local_(symbolic.mostStrips * lanes * width),
        sums_(symbolic.mostStrips * lanes * lanes) {}

  TWOSCALE_INLINE void forward(const Front& front, const Real* panel) {
    gather(front);
    for (Index s = 0; s < front.strips(); ++s) {
      const Real* strip = panel + front.stripStart(s);
      Real* rows = &local_[s * lanes * width];
      Vectors::subtractStrip(strip, std::min(s * lanes, front.pivots), local_.data(), rows);
      if (s >= front.pivotStrips()) continue;
      const Real* triangle = strip + s * lanes * lanes;
      for (Index k = 0; k < lanes; ++k) {
        scale(rows + k * width, triangle[k * lanes + k]);
        for (Index i = k + 1; i < lanes; ++i)
          subtract(rows + i * width, rows + k * width, triangle[k * lanes + i]);
      }
    }
    forEachRun(front, [](Real* global, const Real* local)
                          TWOSCALE_INLINE { Entry::load(local).store(global); });
  }

  TWOSCALE_INLINE void backward(const Front& front, const Real* panel) {
    gather(front);
    std::fill_n(sums_.data(), front.firstBoundaryRow() * lanes, Real{});
    for (Index s = front.strips() - 1; s >= 0; --s) {
      const Real* strip = panel + front.stripStart(s);
      Real* rows = &local_[s * lanes * width];
      for (Index k = lanes - 1; k >= 0 && s < front.pivotStrips(); --k) {
        const Real* column = strip + (s * lanes + k) * lanes;
        Vectors::finish(&sums_[(s * lanes + k) * lanes], rows + k * width);
        for (Index i = lanes - 1; i > k; --i)
          subtract(rows + k * width, rows + i * width, column[i]);
        scale(rows + k * width, column[k]);
      }
      Vectors::addTransposed(strip, std::min(s * lanes, front.pivots), rows, sums_.data());
    }
    std::copy_n(local_.data(), front.pivots * width,
                x_ + front.firstNode * pattern_.components * width);
  }

 private:
  TWOSCALE_INLINE static void scale(Real* row, Real factor) {
    (Entry::load(row) * factor).store(row);
  }
  TWOSCALE_INLINE static void subtract(Real* __restrict row, const Real* __restrict other,
                                       Real factor) {
    (Entry::load(other) * factor).subtractFrom(row);
  }

  TWOSCALE_INLINE void gather(const Front& front) {
    const auto pad = [&](Index from, Index to) {
      std::fill(local_.data() + from * width, local_.data() + to * width, Real{});
    };
    pad(front.pivots, front.firstBoundaryRow());
    pad(front.firstBoundaryRow() + front.boundary, front.strips() * lanes);
    forEachRun(front, [](const Real* global, Real* local)
                          TWOSCALE_INLINE { Entry::load(global).store(local); });
  }

  /// Pairs each of a front's rows in `x` with its place in `local_`.
  template <class Copy>
  TWOSCALE_INLINE void forEachRun(const Front& front, Copy copy) {
    const Index c = pattern_.components;
    const auto run = [&](Index global, Index local, Index rows) TWOSCALE_INLINE {
      Real* __restrict from = x_ + global * width;
      Real* __restrict to = local_.data() + local * width;
      for (Index i = 0; i < rows * width; i += width) copy(from + i, to + i);
    };
    run(front.firstNode * c, 0, front.pivots);
    Index row = front.firstBoundaryRow();
    for (const int node : front.boundaryNodes) {
      if (c == 3)  // a constant length avoids a call to memcpy for each node
        run(node * c, row, 3);
      else
        run(node * c, row, c);
      row += c;
    }
    run(pattern_.nodalSize(), row, pattern_.macros);
  }

  const Pattern& pattern_;
  Real* x_;
  Buffer<Real> local_;  // the rows of one front
  Buffer<Real> sums_;   // [pivot][lane]
};

}  // namespace

template <class Real>
void Factor<Real>::substitute(Out<double> vectors, bool forward) const {
  const Symbolic& symbolic = *symbolic_;
  const Pattern& pattern = *symbolic.pattern;
  const Index size = pattern.size();
  const Index nodal = pattern.nodalSize();
  const Index c = pattern.components;
  require(halves_ > 0, "nothing is factorized");
  require(length(vectors) % size == 0, "the vectors do not fit the matrix");

  const auto forEachUnknown = [&](auto visit) {
    for (Index position = 0; position < pattern.nodes(); ++position)
      for (Index i = 0; i < c; ++i) visit(symbolic.order[position] * c + i, position * c + i);
  };
  const auto solveGroup = [&]<class Vectors>(Vectors, double* group, Index count) TWOSCALE_INLINE {
    constexpr Index width = Vectors::width;
    const auto x = Buffer<Real>::zeros(size * width);
    for (Index v = 0; v < count; ++v) {
      const double* b = group + v * size;
      forEachUnknown([&](Index unknown, Index row) {
        if (!fixed_[unknown]) x[row * width + v] = static_cast<Real>(b[unknown]);
      });
      for (Index row = nodal; row < size; ++row) x[row * width + v] = static_cast<Real>(b[row]);
    }
    Substitution<Real, Vectors> substitution(symbolic, x.data());
    if (forward) {
      for (const Front& front : symbolic.fronts) substitution.forward(front, panel(front, 0));
      for (Index v = 0; v < count; ++v)
        for (Index row = nodal; row < size; ++row) group[v * size + row] = x[row * width + v];
      // Not by std::exchange, which gives zeros here when Emscripten 3.1.6 compiles it.
      std::fill_n(x.data() + nodal * width, pattern.macros * width, Real{});
    }
    for (Index i = length(symbolic.fronts) - 1; i >= 0; --i)
      substitution.backward(symbolic.fronts[i], panel(symbolic.fronts[i], halves_ - 1));
    for (Index v = 0; v < count; ++v)
      forEachUnknown(
          [&](Index unknown, Index row) { group[v * size + unknown] = x[row * width + v]; });
  };

  vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
    const Index total = length(vectors) / size;
    for (Index first = 0; first < total; first += lanes) {
      const Index count = std::min(lanes, total - first);
      if (count == 1)
        solveGroup(OneVector<Real, Bytes>{}, &vectors[first * size], count);
      else
        solveGroup(EightVectors<Real, Bytes>{}, &vectors[first * size], count);
    }
  });
}

template <class Real>
void Factor<Real>::precondition(const double* r, double* z, Index vectors,
                                Threads& /*threads*/) const {
  const Symbolic& symbolic = *symbolic_;
  const Pattern& pattern = *symbolic.pattern;
  const Index c = pattern.components;
  const auto solveAll = [&]<class Vectors>(Vectors) TWOSCALE_INLINE {
    constexpr Index width = Vectors::width;
    const Buffer<Real> x(pattern.size() * width);
    Real* const macros = x.data() + pattern.nodalSize() * width;
    for (Index position = 0; position < pattern.nodes(); ++position)
      for (Index i = 0; i < c; ++i) {
        const Index unknown = symbolic.order[position] * c + i;
        const double kept = fixed_[unknown] ? 0 : 1;
        for (Index v = 0; v < width; ++v)
          x[(position * c + i) * width + v] = static_cast<Real>(kept * r[unknown * width + v]);
      }
    Substitution<Real, Vectors> substitution(symbolic, x.data());
    std::fill_n(macros, pattern.macros * width, Real{});
    for (const Front& front : symbolic.fronts) substitution.forward(front, panel(front, 0));
    std::fill_n(macros, pattern.macros * width, Real{});
    for (Index i = length(symbolic.fronts) - 1; i >= 0; --i)
      substitution.backward(symbolic.fronts[i], panel(symbolic.fronts[i], halves_ - 1));
    for (Index position = 0; position < pattern.nodes(); ++position)
      for (Index i = 0; i < c; ++i)
        for (Index v = 0; v < width; ++v)
          z[(symbolic.order[position] * c + i) * width + v] = x[(position * c + i) * width + v];
  };
  vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
    if (vectors == 1)
      solveAll(OneVector<Real, Bytes>{});
    else
      solveAll(EightVectors<Real, Bytes>{});
  });
}

template void Factor<double>::precondition(const double*, double*, Index, Threads&) const;
template void Factor<float>::precondition(const double*, double*, Index, Threads&) const;
template void Factor<double>::substitute(Out<double>, bool) const;
template void Factor<float>::substitute(Out<double>, bool) const;

}  // namespace twoscale
