// Matrices and their factorization, as src/core/sparse.ts calls them.

#include "core/sparse/factor.hpp"
#include "core/sparse/ordering.hpp"
#include "interface/functions.hpp"

namespace twoscale {
namespace {

/// The nodal blocks in compressed rows, for comparisons with other solvers.
void exportBlocks(Context& /*context*/, const Matrix& matrix, Out<int> start, Out<int> columns,
                  Out<double> values) {
  const Lists& neighbours = matrix.pattern().neighbours;
  require(start.size() == neighbours.start.size() && columns.size() == neighbours.items.size() &&
              length(values) == matrix.right() - matrix.block(0),
          "the arrays do not fit the matrix");
  std::copy(neighbours.start.begin(), neighbours.start.end(), start.begin());
  std::copy(neighbours.items.begin(), neighbours.items.end(), columns.begin());
  std::copy_n(matrix.block(0), values.size(), values.begin());
}

const Functions functions{
    {"matrix.clear", +[](Context&, Matrix& matrix) { matrix.clear(); }},
    {"matrix.copy", +[](Context&, Matrix& to, const Matrix& from) { to.copyFrom(from); }},
    {"matrix.multiply",
     +[](Context&, const Matrix& matrix, In<double> x, Out<double> y) { matrix.multiply(x, y); }},
    {"matrix.blockCount",
     +[](Context&, const Matrix& matrix) { return matrix.pattern().neighbours.items.size(); }},
    {"matrix.widestFront",
     +[](Context&, const Matrix& matrix) { return widestFront(matrix.pattern().neighbours); }},
    {"matrix.export", exportBlocks},
    {"symbolic.create",
     +[](Context& context, const Matrix& matrix) {
       return std::make_shared<Symbolic>(matrix.sharedPattern(), context.threads);
     }},
    {"symbolic.factorSize",
     +[](Context&, const Symbolic& symbolic) { return symbolic.factorSize; }},
    {"symbolic.flops", +[](Context&, const Symbolic& symbolic) { return symbolic.flops; }},
};

template <class Real>
Functions factorFunctions(const std::string& prefix) {
  using F = Factor<Real>;
  return {
      {prefix + ".create",
       +[](Context&, std::shared_ptr<const Symbolic> symbolic) {
         return std::make_shared<F>(std::move(symbolic));
       }},
      {prefix + ".factorize",
       +[](Context& context, F& factor, const Matrix& matrix, In<std::uint8_t> fixed,
           bool cholesky) { return factor.factorize(matrix, fixed, cholesky, context.threads); }},
      {prefix + ".solve", +[](Context&, const F& factor, Out<double> x) { factor.solve(x); }},
      {prefix + ".schurComplement",
       +[](Context&, const F& factor, Out<double> out) { factor.schurComplement(out); }},
      {prefix + ".macroModes",
       +[](Context&, const F& factor, Out<double> out) { factor.macroModes(out); }},
  };
}

const Functions doubleFactor = factorFunctions<double>("doubleFactor");
const Functions singleFactor = factorFunctions<float>("singleFactor");

}  // namespace
}  // namespace twoscale
