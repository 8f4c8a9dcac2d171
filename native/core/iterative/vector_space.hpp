#pragma once

#include <array>

#include "core/support/simd.hpp"
#include "core/support/threads.hpp"

namespace twoscale {

/// One number for each lane.
using Scalars = std::array<double, lanes>;

/// Arrays of `packs` groups of eight numbers. They hold eight vectors, one in each lane; or one
/// vector, padded with zeros, in which case all lanes of a `Scalars` are equal.
template <class Real>
struct VectorSpace {
  Index packs;
  Index vectors;  // 1 or 8
  Threads& threads;

  Index size() const { return packs * lanes; }

  /// Calls step(offset, sums) for each pack, and returns the `Count` sums that it adds to.
  template <int Count, class Step>
  std::array<Scalars, Count> sweep(const Step& step) const {
    // Chunks are fixed, so sums do not depend on the threads, and short, so floats sum well.
    constexpr Index chunk = 256;
    constexpr Index chunksPerTask = 32;
    std::vector<std::array<Scalars, Count>> partial(ceilDivide(packs, chunk * chunksPerTask));
    threads.forEach(length(partial), [&](Index task) {
      vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
        const Step local = step;  // a copy that no store can alias
        const Index end = std::min(packs, (task + 1) * chunk * chunksPerTask);
        for (Index first = task * chunk * chunksPerTask; first < end; first += chunk) {
          Pack<Real, Bytes> sums[Count + 1];
          for (auto& sum : sums) sum = sum.zero();
          for (Index i = first, last = std::min(end, first + chunk); i < last; ++i)
            local(i * lanes, sums);
          for (int k = 0; k < Count; ++k) {
            Real values[lanes];
            sums[k].store(values);
            for (Index lane = 0; lane < lanes; ++lane) partial[task][k][lane] += values[lane];
          }
        }
      });
    });
    std::array<Scalars, Count> total{};
    for (int k = 0; k < Count; ++k) {
      for (const auto& part : partial)
        for (Index lane = 0; lane < lanes; ++lane) total[k][lane % vectors] += part[k][lane];
      if (vectors == 1) total[k].fill(total[k][0]);
    }
    return total;
  }

  Scalars dot(const Real* a, const Real* b) const {
    return sweep<1>([=]<class P>(Index i, P* sums)
                        TWOSCALE_INLINE { sums[0] += P::load(a + i) * P::load(b + i); })[0];
  }

  /// out = alpha a + beta b
  void combine(Real* out, Real alpha, const Real* a, Real beta, const Real* b) const {
    sweep<0>([=]<class P>(Index i, P*) TWOSCALE_INLINE {
      P sum = P::load(a + i) * alpha;
      sum += P::load(b + i) * beta;
      sum.store(out + i);
    });
  }

  static std::array<Real, lanes> narrowed(const Scalars& values) {
    std::array<Real, lanes> result{};
    std::copy(values.begin(), values.end(), result.begin());
    return result;
  }
};

}  // namespace twoscale
