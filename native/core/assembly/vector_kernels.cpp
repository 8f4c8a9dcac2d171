// B u and B' s.

#include "core/assembly/batch.hpp"

namespace twoscale {
namespace {

/// Copies an element's unknowns into one lane of `u` ([column][lane]).
void gather(const Body& body, In<int> nodes, const double* unknowns, double* u) {
  const Index c = body.components();
  for (const int node : nodes) {
    const Index master = body.constraints().soleMaster(node);
    if (master >= 0 && c == 3)
      for (Index i = 0; i < 3; ++i) u[i * lanes] = unknowns[master * 3 + i];
    else
      for (Index i = 0; i < c; ++i) {
        double sum = 0;
        body.constraints().forEachTerm(
            node, i, [&](int m, Index j, double weight) { sum += weight * unknowns[m * c + j]; });
        u[i * lanes] = sum;
      }
    u += c * lanes;
  }
}

/// Adds one lane of `f` ([column][lane]) to the forces on an element's unknowns.
void scatter(const Body& body, In<int> nodes, const double* f, double* force) {
  const Index c = body.components();
  for (const int node : nodes) {
    const Index master = body.constraints().soleMaster(node);
    if (master >= 0 && c == 3)
      for (Index i = 0; i < 3; ++i) force[master * 3 + i] += f[i * lanes];
    else
      for (Index i = 0; i < c; ++i)
        body.constraints().forEachTerm(node, i, [&](int m, Index j, double weight) {
          force[m * c + j] += weight * f[i * lanes];
        });
    f += c * lanes;
  }
}

}  // namespace

void Body::addNodalForce(In<double> nodal, Out<double> force) const {
  require(
      length(nodal) == checkedProduct(constraints_.nodes(), components_) && length(force) == size(),
      "the forces do not fit the body");
  for (Index at = 0; at < length(nodal); ++at)
    constraints_.forEachTerm(
        at / components_, at % components_,
        [&](int m, Index j, double weight) { force[m * components_ + j] += weight * nodal[at]; });
}

void Body::strain(Index index, In<double> unknowns, Out<double> strain) const {
  const Block& block = this->block(index);
  const Index rows = block.strain.rows;
  const Index points = block.points;
  require(
      length(unknowns) == size() && length(strain) == checkedProduct(block.elements, points, rows),
      "the unknowns or strains do not fit the block");

  const auto u = Buffer<double>::zeros(block.strain.columns * lanes);
  const Buffer<double> result(rows * points * lanes);
  for (Index m = 0; m < macros_; ++m)
    std::fill_n(&u[(block.nodes * components_ + m) * lanes], lanes, unknowns[nodalSize() + m]);

  forEachBatch(block, [&]<class Batch>(const Batch& batch, Index b) TWOSCALE_INLINE {
    for (Index lane = 0; lane < block.elementsIn(b); ++lane)
      gather(*this, block.nodesOf(b * lanes + lane), unknowns.data(), &u[lane]);
    std::fill_n(result.data(), result.size(), 0.0);
    for (Index column = 0; column < block.strain.columns; ++column)
      batch.addColumn(column, Batch::Lanes::load(&u[column * lanes]), result.data());
    double* out = &strain[b * lanes * points * rows];
    for (Index lane = 0; lane < block.elementsIn(b); ++lane)
      for (Index p = 0; p < batch.points(); ++p)
        for (Index row = 0; row < rows; ++row)
          *out++ = result[(row * batch.points() + p) * lanes + lane];
  });
}

void Body::addForce(Index index, In<double> stress, Out<double> force, Out<double> squares) const {
  const Block& block = this->block(index);
  const Index rows = block.strain.rows;
  const Index columns = block.strain.columns;
  const Index nodalColumns = columns - macros_;
  require(length(stress) == checkedProduct(block.elements, block.points, rows) &&
              length(force) == size() && length(squares) == components_,
          "the stresses or forces do not fit the block");

  const Buffer<double> weighted((rows + lanes) * block.points * lanes);
  const Buffer<double> f(nodalColumns * lanes);
  const auto totals = Buffer<double>::zeros(columns * lanes);  // squares, then macro forces

  forEachBatch(block, [&](const auto& batch, Index b) TWOSCALE_INLINE {
    batch.gatherWeighted(b, stress, rows, weighted.data());
    for (Index column = 0; column < nodalColumns; ++column) {
      const auto value = batch.dotColumn(column, weighted.data());
      value.store(&f[column * lanes]);
      (value * value).addTo(&totals[column * lanes]);
    }
    for (Index column = nodalColumns; column < columns; ++column)
      batch.dotColumn(column, weighted.data()).addTo(&totals[column * lanes]);
    for (Index lane = 0; lane < block.elementsIn(b); ++lane)
      scatter(*this, block.nodesOf(b * lanes + lane), &f[lane], force.data());
  });

  for (Index column = 0; column < columns; ++column) {
    double& total = column < nodalColumns ? squares[column % components_]
                                          : force[nodalSize() + column - nodalColumns];
    for (Index lane = 0; lane < lanes; ++lane) total += totals[column * lanes + lane];
  }
}

}  // namespace twoscale
