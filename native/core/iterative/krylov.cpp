#include "core/iterative/krylov.hpp"

#include <cmath>

namespace twoscale {
namespace {

/// Each step lowers the error's energy by a known amount. What is left is estimated as the rest of
/// a geometric series, at the slowest of the recent rates.
class ErrorEstimate {
 public:
  void record(double decrease) {
    total_ += decrease;
    const double size = std::abs(decrease);
    rates_ = {last_ > 0 ? std::min(size / last_, 0.95) : 0.5, steps_ > 1 ? rates_[0] : 0,
              rates_[1]};
    last_ = size;
    ++steps_;
  }

  bool isBelow(double tolerance, double energy) const {
    const double rate = *std::max_element(rates_.begin(), rates_.end());
    return last_ * rate / (1 - rate) <= tolerance * tolerance * std::abs(energy - total_);
  }

 private:
  double total_ = 0;
  double last_ = 0;
  std::array<double, 3> rates_{};
  int steps_ = 0;
};

Scalars quotient(const Scalars& a, const Scalars& b) {
  Scalars result{};
  for (Index lane = 0; lane < lanes; ++lane) result[lane] = b[lane] == 0 ? 0 : a[lane] / b[lane];
  return result;
}

}  // namespace

template <class Real>
Index Krylov<Real>::solve(const VectorSpace<Real>& space, const Operator& multiply,
                          const Operator& precondition, const Accuracy& accuracy, Real* x,
                          Real* residual) {
  const Index kept = accuracy.symmetric ? 2 : length(directions_);
  std::array<ErrorEstimate, lanes> errors;
  std::array<bool, lanes> finished{};

  for (Index iteration = 0; iteration < accuracy.mostIterations; ++iteration) {
    Direction& direction = directions_[iteration % kept];
    if (direction.p.size() < space.size()) {
      direction.p = Buffer<Real>(space.size());
      direction.q = Buffer<Real>(space.size());
    }
    Real* p = direction.p.data();
    Real* q = direction.q.data();
    std::fill_n(p + space.size() - lanes, lanes, Real{});  // the padding
    std::fill_n(q + space.size() - lanes, lanes, Real{});
    precondition(residual, p);
    multiply(p, q);

    std::array<Scalars, 2> products;  // p q and p r
    if (iteration == 0) products = {space.dot(p, q), space.dot(p, residual)};
    for (Index k = std::max<Index>(0, iteration - kept + 1); k < iteration; ++k) {
      const Direction& old = directions_[k % kept];
      const Real* oldP = old.p.data();
      const Real* oldQ = old.q.data();
      const auto beta = space.narrowed(quotient(space.dot(oldP, q), old.curvature));
      products = space.template sweep<2>([=]<class P>(Index i, P* sums) TWOSCALE_INLINE {
        (P::load(oldP + i) * P::load(beta.data())).subtractFrom(p + i);
        (P::load(oldQ + i) * P::load(beta.data())).subtractFrom(q + i);
        sums[0] += P::load(p + i) * P::load(q + i);
        sums[1] += P::load(p + i) * P::load(residual + i);
      });
    }
    direction.curvature = products[0];

    Scalars step = quotient(products[1], products[0]);
    bool converged = true;
    for (Index lane = 0; lane < lanes; ++lane) {
      if (finished[lane]) step[lane] = 0;
      if (!std::isfinite(step[lane] + products[0][lane])) return -1;
      errors[lane].record(step[lane] * products[1][lane]);
      const double energy = accuracy.energy[lane];
      converged &= finished[lane] || errors[lane].isBelow(accuracy.tolerance[lane], energy);
      // A vector goes on with the others, at no cost, until it would only iterate on rounding.
      finished[lane] |= errors[lane].isBelow(1e-13, energy);
    }
    const auto alpha = space.narrowed(step);
    space.template sweep<0>([=]<class P>(Index i, P*) TWOSCALE_INLINE {
      (P::load(p + i) * P::load(alpha.data())).addTo(x + i);
      (P::load(q + i) * P::load(alpha.data())).subtractFrom(residual + i);
    });
    if (converged) return iteration + 1;
  }
  return -1;
}

template class Krylov<double>;
template class Krylov<float>;

}  // namespace twoscale
