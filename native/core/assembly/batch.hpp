#pragma once

#include "core/assembly/body.hpp"

namespace twoscale {

/// B of eight elements at once, and the products with it. All arrays end in [lane].
/// `Points` is the number of points of an element where it is fixed when compiling, otherwise 0.
template <int Bytes, Index Points>
class Batch {
 public:
  using Lanes = Pack<double, Bytes>;

  explicit Batch(const Block& block)
      : block_(block), strain_(block.strain), b_(strain_.nonZeros() * block.points * lanes) {}

  TWOSCALE_INLINE Index points() const { return Points > 0 ? Points : block_.points; }
  TWOSCALE_INLINE Lanes weight(Index point) const { return Lanes::load(weight_ + point * lanes); }

  TWOSCALE_INLINE void moveTo(Index batch) {
    const bool isKnown = block_.congruent && weight_ != nullptr;
    weight_ = &block_.weight[batch * points() * lanes];
    if (isKnown) return;
    const double* basis = block_.basisOf(batch);
    const int* start = strain_.summandStart.data();
    const StrainOperator::Summand* summands = strain_.summands.data();
    double* b = b_.data();
    for (Index k = 0, nonZeros = strain_.nonZeros(); k < nonZeros; ++k)
      for (Index p = 0; p < points(); ++p) {
        Lanes sum = at(basis, summands[start[k]].basisEntry, p) * summands[start[k]].coefficient;
        for (Index s = start[k] + 1; s < start[k + 1]; ++s)
          sum += at(basis, summands[s].basisEntry, p) * summands[s].coefficient;
        sum.store(b + (k * points() + p) * lanes);
      }
  }

  /// strain[row][point] += B[row][column] u
  TWOSCALE_INLINE void addColumn(Index column, const Lanes& u, double* strain) const {
    forEachNonZero(column, [&](Index row, const double* b) TWOSCALE_INLINE {
      for (Index p = 0; p < points(); ++p)
        (at(b, 0, p) * u).addTo(strain + (row * points() + p) * lanes);
    });
  }

  /// The sum over rows and points of B[row][column] stress[row][point].
  TWOSCALE_INLINE Lanes dotColumn(Index column, const double* stress) const {
    Lanes total = Lanes::zero();
    forEachNonZero(column, [&](Index row, const double* b) TWOSCALE_INLINE {
      Lanes sum = at(b, 0, 0) * at(stress, row, 0);
      for (Index p = 1; p < points(); ++p) sum += at(b, 0, p) * at(stress, row, p);
      total += sum;
    });
    return total;
  }

  /// Calls use(k, the sum over rows and points of B[row][column] values(k)[row][point]) for each k
  /// in a range. With one point, the column stays in registers.
  template <class Values, class Use>
  TWOSCALE_INLINE void dotColumnWithEach(Index column, Index begin, Index end, const Values& values,
                                         const Use& use) const {
    const In<int> rows = strain_.rowsOfColumn[column];
    const double* b = b_.data() + strain_.rowsOfColumn.start[column] * lanes;
    if (Points == 1 && rows.size() == 3) {
      const Lanes b0 = at(b, 0, 0), b1 = at(b, 1, 0), b2 = at(b, 2, 0);
      const Index r0 = rows[0], r1 = rows[1], r2 = rows[2];
      for (Index k = begin; k < end; ++k)
        use(k, b0 * at(values(k), r0, 0) + b1 * at(values(k), r1, 0) + b2 * at(values(k), r2, 0));
    } else if (Points == 1 && rows.size() == 1) {
      const Lanes b0 = at(b, 0, 0);
      const Index r0 = rows[0];
      for (Index k = begin; k < end; ++k) use(k, b0 * at(values(k), r0, 0));
    } else {
      for (Index k = begin; k < end; ++k) use(k, dotColumn(column, values(k)));
    }
  }

  /// stress[i][point] = the sum over j of tangent[i][j][point] B[j][column]
  TWOSCALE_INLINE void stressOfColumn(Index column, const double* tangent, double* stress) const {
    const Index rows = strain_.rows;
    if (Points == 1)
      return dotColumnWithEach(
          column, 0, rows, [=](Index i) TWOSCALE_INLINE { return tangent + i * rows * lanes; },
          [=](Index i, const Lanes& sum) TWOSCALE_INLINE { sum.store(stress + i * lanes); });
    std::fill_n(stress, rows * points() * lanes, 0.0);
    forEachNonZero(column, [&](Index j, const double* b) TWOSCALE_INLINE {
      for (Index i = 0; i < rows; ++i)
        for (Index p = 0; p < points(); ++p)
          (at(tangent, i * rows + j, p) * at(b, 0, p)).addTo(stress + (i * points() + p) * lanes);
    });
  }

  /// Transposes `values` ([element][point][entry], or one [entry] for all) into
  /// [entry][point][lane], times the points' weights. `out` has room for whole tiles of entries.
  TWOSCALE_INLINE void gatherWeighted(Index batch, In<double> values, Index entries,
                                      double* out) const {
    const Index stride = length(values) == entries ? 0 : entries;
    const Index last = block_.elementsIn(batch) - 1;
    const auto from = [&](Index lane, Index p) TWOSCALE_INLINE {
      return &values[((batch * lanes + std::min(lane, last)) * points() + p) * stride];
    };
    // A tile reads past a point's entries, which is safe except at the end of the array.
    const bool roomy = from(last, points() - 1) - values.data() + entries + lanes <= length(values);
    for (Index p = 0; p < points(); ++p) {
      const auto to = [&](Index i) TWOSCALE_INLINE { return out + (i * points() + p) * lanes; };
      for (Index first = 0; roomy && first < entries; first += lanes)
        transposeTile<Bytes>([&](Index lane) TWOSCALE_INLINE { return from(lane, p) + first; },
                             [&](Index i) TWOSCALE_INLINE { return to(first + i); });
      for (Index lane = 0; !roomy && stride > 0 && lane < lanes; ++lane)
        for (Index i = 0; i < entries; ++i) to(i)[lane] = from(lane, p)[i];
      const Lanes w = weight(p);
      for (Index i = 0; i < entries; ++i)
        (stride > 0 ? w * Lanes::load(to(i)) : w * values[i]).store(to(i));
    }
  }

 private:
  TWOSCALE_INLINE Lanes at(const double* values, Index entry, Index point) const {
    return Lanes::load(values + (entry * points() + point) * lanes);
  }

  template <class Visit>
  TWOSCALE_INLINE void forEachNonZero(Index column, Visit visit) const {
    const int* rows = strain_.rowsOfColumn.items.data();
    const double* b = b_.data();
    const Index end = strain_.rowsOfColumn.start[column + 1];
    for (Index k = strain_.rowsOfColumn.start[column]; k < end; ++k)
      visit(rows[k], b + k * points() * lanes);
  }

  const Block& block_;
  const StrainOperator& strain_;
  Buffer<double> b_;  // [non-zero][point]
  const double* weight_ = nullptr;
};

/// Calls kernel(batch, its index) for every batch of a block.
template <class Kernel>
void forEachBatch(const Block& block, const Kernel& kernel) {
  const auto sweep = [&](auto batch) TWOSCALE_INLINE {
    for (Index index = 0; index < block.batches(); ++index) {
      batch.moveTo(index);
      kernel(batch, index);
    }
  };
  vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
    if (block.points == 1)
      sweep(Batch<Bytes, 1>(block));
    else
      sweep(Batch<Bytes, 0>(block));
  });
}

}  // namespace twoscale
