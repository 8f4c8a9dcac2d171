// Elements and assembly, as src/core/kernels.ts calls them.

#include "core/assembly/body.hpp"
#include "interface/functions.hpp"

namespace twoscale {
namespace {

std::shared_ptr<Body> createBody(Context& /*context*/, Index components, Index macros,
                                 Index masters, In<int> start, In<int> master, In<double> weight) {
  require(components > 0 && components <= 16 && macros >= 0 && macros <= 256 && masters > 0 &&
              masters < 100'000'000,
          "the number of unknowns is out of range");
  return std::make_shared<Body>(components, macros,
                                Constraints(components, masters, start, master, weight));
}

Index addBlock(Context& /*context*/, Body& body, int type, In<int> connectivity,
               In<double> coordinates, Index rows, In<double> terms) {
  require(type >= 0 && type < static_cast<int>(ElementType::count), "there is no such element");
  return body.addBlock(static_cast<ElementType>(type), connectivity, coordinates, rows, terms);
}

const Functions functions{
    {"body.create", createBody},
    {"body.addBlock", addBlock},
    {"body.weights", +[](Context&, const Body& body, Index block,
                         Out<double> weights) { body.block(block).weights(weights); }},
    {"body.expand", +[](Context&, const Body& body, In<double> unknowns,
                        Out<double> nodal) { body.expand(unknowns, nodal); }},
    {"body.strain", +[](Context&, const Body& body, Index block, In<double> unknowns,
                        Out<double> strain) { body.strain(block, unknowns, strain); }},
    {"body.addForce",
     +[](Context&, const Body& body, Index block, In<double> stress, Out<double> force,
         Out<double> squares) { body.addForce(block, stress, force, squares); }},
    {"body.addStiffness",
     +[](Context&, const Body& body, Index block, In<double> tangent, In<double> left,
         In<double> right, bool symmetric, Matrix& matrix) {
       body.addStiffness(block, tangent, {left, right}, symmetric, matrix);
     }},
    {"body.addNodalForce", +[](Context&, const Body& body, In<double> nodal,
                               Out<double> force) { body.addNodalForce(nodal, force); }},
    {"body.addNodalStiffness",
     +[](Context&, const Body& body, In<int> pairs, In<double> blocks, Matrix& matrix) {
       body.addNodalStiffness(pairs, blocks, matrix);
     }},
    {"body.matrix", +[](Context&, Body& body) { return std::make_shared<Matrix>(body.pattern()); }},
};

}  // namespace
}  // namespace twoscale
