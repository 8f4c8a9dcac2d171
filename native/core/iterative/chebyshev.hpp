#pragma once

#include <cmath>

#include "core/iterative/vector_space.hpp"

namespace twoscale {

/// The recurrence d = keep d + push t, x += d of Chebyshev smoothing, where t is the scaled
/// residual. It damps the eigenvalues from `largest / spread` to `largest`.
class Chebyshev {
 public:
  struct Step {
    float keep;
    float push;
  };

  Chebyshev(double largest, double spread)
      : centre_(largest * (1 + 1 / spread) / 2), radius_(largest * (1 - 1 / spread) / 2) {}

  Step next() {
    const double last = rho_;
    rho_ = 1 / (last == 0 ? centre_ / radius_ : 2 * centre_ / radius_ - last);
    return {static_cast<float>(rho_ * last),
            static_cast<float>((last == 0 ? 1 : 2) * rho_ / radius_)};
  }

 private:
  double centre_;
  double radius_;
  double rho_ = 0;
};

/// An estimate from above of the largest eigenvalue of a diagonally scaled matrix, by power
/// iteration. `multiply(in, out)` works on one vector of `space`, of which `size` entries count.
template <class Multiply>
double largestEigenvalue(const VectorSpace<float>& space, Index size, const Multiply& multiply) {
  auto x = Buffer<float>::zeros(space.size());
  auto y = Buffer<float>::zeros(space.size());
  std::uint32_t random = 1;
  for (Index i = 0; i < size; ++i) {
    random = random * 1664525 + 1013904223;
    x[i] = static_cast<float>(static_cast<std::int32_t>(random)) * 0x1p-31F;
  }
  double growth = 0;
  for (int iteration = 0; iteration < 12; ++iteration) {
    multiply(x.data(), y.data());
    std::swap(x, y);
  }
  if (const double before = space.dot(y.data(), y.data())[0]; before > 0)
    growth = std::sqrt(space.dot(x.data(), x.data())[0] / before);
  return growth > 0 ? 1.15 * growth : 1;
}

}  // namespace twoscale
