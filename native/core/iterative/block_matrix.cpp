#include "core/iterative/block_matrix.hpp"

#include "core/support/simd.hpp"

namespace twoscale {
namespace {

/// A block size that is known when compiling, unless it is 0.
template <Index Fixed>
struct Size {
  Index given;
  TWOSCALE_INLINE operator Index() const { return Fixed > 0 ? Fixed : given; }
};

/// Calls work(height, width), compiled for the block sizes of solids and of scalar fields.
template <class Work>
void withSizes(Index height, Index width, const Work& work) {
  if (height == 3 && width == 3) return work(Size<3>{}, Size<3>{});
  if (height == 3 && width == 6) return work(Size<3>{}, Size<6>{});
  if (height == 6 && width == 3) return work(Size<6>{}, Size<3>{});
  if (height == 6 && width == 6) return work(Size<6>{}, Size<6>{});
  if (height == 1 && width == 1) return work(Size<1>{}, Size<1>{});
  work(Size<0>{height}, Size<0>{width});
}

template <class Work>
void forEachRowRange(Index rows, Index perTask, Threads& threads, const Work& work) {
  threads.forEach(ceilDivide(rows, perTask),
                  [&](Index task) { work(task * perTask, std::min(rows, (task + 1) * perTask)); });
}

template <class Entry, class Real, Index Height, Index Width>
TWOSCALE_INLINE inline void multiplyRows(const BlockView<Real>& a, Size<Height> height,
                                         Size<Width> width, Index begin, Index end, const Real* x,
                                         const Real* base, Real sign, Real* y) {
  constexpr Index vectors = sizeof(Entry) / sizeof(Real);
  constexpr Index together = Height > 0 ? Height : 1;
  const int* start = a.columnsOf.start.data();
  const int* columns = a.columnsOf.items.data();
  const Real* values = a.values;
  for (Index row = begin; row < end; ++row)
    for (Index first = 0; first < height; first += together) {
      Entry sum[together];
#pragma GCC unroll 6
      for (Index i = 0; i < together; ++i) sum[i] = Entry::zero();
      for (Index slot = start[row], last = start[row + 1]; slot < last; ++slot) {
        const Real* block = values + (slot * height + first) * width;
        const Real* in = x + columns[slot] * width * vectors;
#pragma GCC unroll 6
        for (Index i = 0; i < together; ++i) {
          Entry term = Entry::load(in) * block[i * width];
          for (Index j = 1; j < width; ++j)
            term += Entry::load(in + j * vectors) * block[i * width + j];
          sum[i] += term;
        }
      }
#pragma GCC unroll 6
      for (Index i = 0; i < together; ++i) {
        const Index at = (row * height + first + i) * vectors;
        Entry result = sum[i] * sign;
        if (base) result += Entry::load(base + at);
        result.store(y + at);
      }
    }
}

/// c += a b
template <class Height, class Inner, class Columns>
TWOSCALE_INLINE inline void addBlockProduct(const double* __restrict a, const double* __restrict b,
                                            double* __restrict c, Height height, Inner inner,
                                            Columns width) {
  for (Index i = 0; i < height; ++i)
    for (Index k = 0; k < inner; ++k)
      for (Index j = 0; j < width; ++j) c[i * width + j] += a[i * inner + k] * b[k * width + j];
}

template <class Inner, class Columns>
TWOSCALE_INLINE inline void multiplyBlockRows(const BlockView<double>& a,
                                              const BlockView<double>& b, Inner inner,
                                              Columns width, Index begin, Index end,
                                              BlockMatrix<double>& part) {
  const Index blockSize = a.height * width;
  std::vector<int> slotOf(b.columns, -1);
  Lists& pattern = part.columnsOf;
  for (Index row = begin; row < end; ++row) {
    for (const int middle : a.columnsOf[row])
      for (const int column : b.columnsOf[middle])
        if (slotOf[column] < pattern.start.back()) {
          slotOf[column] = static_cast<int>(pattern.items.size());
          pattern.items.push_back(column);
        }
    pattern.close();
    part.values.resize(pattern.items.size() * blockSize);
    for (Index s = a.columnsOf.start[row]; s < a.columnsOf.start[row + 1]; ++s) {
      const int middle = a.columnsOf.items[s];
      for (Index t = b.columnsOf.start[middle]; t < b.columnsOf.start[middle + 1]; ++t)
        addBlockProduct(a.block(s), b.block(t),
                        &part.values[slotOf[b.columnsOf.items[t]] * blockSize], a.height, inner,
                        width);
    }
  }
}

}  // namespace

template <class Real>
void multiply(const BlockView<Real>& a, const Real* x, const Real* base, Real sign, Real* y,
              Index vectors, Threads& threads) {
  withSizes(a.height, a.width, [&](auto height, auto width) {
    forEachRowRange(a.rows(), 600, threads, [&](Index begin, Index end) {
      vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
        if (vectors == 1)
          multiplyRows<Single<Real>>(a, height, width, begin, end, x, base, sign, y);
        else
          multiplyRows<Pack<Real, Bytes>>(a, height, width, begin, end, x, base, sign, y);
      });
    });
  });
}

template void multiply(const BlockView<float>&, const float*, const float*, float, float*, Index,
                       Threads&);
template void multiply(const BlockView<double>&, const double*, const double*, double, double*,
                       Index, Threads&);

BlockMatrix<double> product(const BlockView<double>& a, const BlockView<double>& b,
                            Threads& threads) {
  const Index perTask = std::max<Index>(64, ceilDivide(a.rows(), 64));
  std::vector<BlockMatrix<double>> parts(ceilDivide(a.rows(), perTask));
  withSizes(b.height, b.width, [&](auto inner, auto width) {
    forEachRowRange(a.rows(), perTask, threads, [&](Index begin, Index end) {
      vectorized([&](auto) TWOSCALE_INLINE {
        multiplyBlockRows(a, b, inner, width, begin, end, parts[begin / perTask]);
      });
    });
  });

  BlockMatrix<double> c{{}, b.columns, a.height, b.width, {}};
  std::size_t size = 0;
  for (const auto& part : parts) size += part.values.size();
  c.values.reserve(size);
  for (auto& part : parts) {
    for (Index row = 0; row < part.columnsOf.size(); ++row) {
      const In<int> columns = part.columnsOf[row];
      c.columnsOf.items.insert(c.columnsOf.items.end(), columns.begin(), columns.end());
      c.columnsOf.close();
    }
    c.values.insert(c.values.end(), part.values.begin(), part.values.end());
    part = {};
  }
  return c;
}

BlockMatrix<double> transposed(const BlockView<double>& a) {
  const Index blockSize = a.height * a.width;
  BlockMatrix<double> t{a.columnsOf.transposed(a.columns), a.rows(), a.width, a.height,
                        std::vector<double>(a.columnsOf.items.size() * blockSize)};
  std::vector<int> next(t.columnsOf.start);
  for (Index slot = 0; slot < length(a.columnsOf.items); ++slot) {
    double* to = &t.values[next[a.columnsOf.items[slot]]++ * blockSize];
    for (Index i = 0; i < a.height; ++i)
      for (Index j = 0; j < a.width; ++j) to[j * a.height + i] = a.block(slot)[i * a.width + j];
  }
  return t;
}

BlockMatrix<float> scaledSingle(In<double> diagonal, const BlockView<double>& a, Threads& threads) {
  BlockMatrix<float> scaled{a.columnsOf, a.columns, a.height, a.width,
                            std::vector<float>(a.columnsOf.items.size() * a.height * a.width)};
  if (diagonal.empty()) {
    std::copy_n(a.values, scaled.values.size(), scaled.values.begin());
    return scaled;
  }
  withSizes(a.height, a.width, [&](auto height, auto width) {
    forEachRowRange(a.rows(), 600, threads, [&](Index begin, Index end) {
      for (Index row = begin; row < end; ++row)
        for (Index slot = a.columnsOf.start[row]; slot < a.columnsOf.start[row + 1]; ++slot)
          for (Index i = 0; i < height; ++i)
            for (Index j = 0; j < width; ++j) {
              double sum = 0;
              for (Index k = 0; k < height; ++k)
                sum += diagonal[(row * height + i) * height + k] * a.block(slot)[k * width + j];
              scaled.values[(slot * height + i) * width + j] = static_cast<float>(sum);
            }
    });
  });
  return scaled;
}

}  // namespace twoscale
