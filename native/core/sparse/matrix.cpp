#include "core/sparse/matrix.hpp"

#include "core/support/error.hpp"

namespace twoscale {
namespace {

/// `Components` is the block size where it is known when compiling, and otherwise 0.
template <Index Components>
void addBlockProduct(const Matrix& matrix, const double* __restrict x, double* __restrict y) {
  const Lists& neighbours = matrix.pattern().neighbours;
  const Index c = Components > 0 ? Components : matrix.pattern().components;
  const double* __restrict block = matrix.block(0);
  for (Index row = 0; row < neighbours.size(); ++row)
    for (const int column : neighbours[row]) {
      for (Index i = 0; i < c; ++i) {
        double sum = 0;
        for (Index j = 0; j < c; ++j) sum += block[i * c + j] * x[column * c + j];
        y[row * c + i] += sum;
      }
      block += c * c;
    }
}

void addBorderProduct(const Matrix& matrix, const double* x, double* y) {
  const Index n = matrix.pattern().nodalSize();
  const Index macros = matrix.pattern().macros;
  const double* right = matrix.right();
  const double* bottom = matrix.bottom();
  for (Index i = 0; i < n; ++i)
    for (Index m = 0; m < macros; ++m) {
      y[i] += right[i * macros + m] * x[n + m];
      y[n + m] += bottom[i * macros + m] * x[i];
    }
  for (Index m = 0; m < macros; ++m)
    for (Index k = 0; k < macros; ++k) y[n + m] += matrix.corner()[m * macros + k] * x[n + k];
}

}  // namespace

Matrix::Matrix(std::shared_ptr<const Pattern> pattern)
    : pattern_(std::move(pattern)),
      blockSize_(pattern_->components * pattern_->components),
      borderSize_(checkedProduct(pattern_->nodalSize(), pattern_->macros)),
      values_(Buffer<double>::zeros(checkedProduct(length(pattern_->neighbours.items), blockSize_) +
                                    2 * borderSize_ + pattern_->macros * pattern_->macros)) {}

void Matrix::clear() { std::fill_n(values_.data(), values_.size(), 0.0); }

void Matrix::copyFrom(const Matrix& other) {
  require(pattern_ == other.pattern_, "the matrices have different patterns");
  if (this != &other) std::copy_n(other.values_.data(), values_.size(), values_.data());
}

void Matrix::multiply(In<double> x, Out<double> y) const {
  const Index size = pattern_->size();
  require(x.size() == y.size() && length(x) % size == 0, "the vectors do not fit the matrix");
  std::fill(y.begin(), y.end(), 0.0);
  for (Index at = 0; at < length(x); at += size) {
    if (pattern_->components == 3)
      addBlockProduct<3>(*this, &x[at], &y[at]);
    else
      addBlockProduct<0>(*this, &x[at], &y[at]);
    addBorderProduct(*this, &x[at], &y[at]);
  }
}

}  // namespace twoscale
