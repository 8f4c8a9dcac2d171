// Matrices of elements that TypeScript computes, as src/core/element-matrices.ts calls them.

#include "core/assembly/element_matrices.hpp"
#include "interface/functions.hpp"

namespace twoscale {
namespace {

const Functions functions{
    {"elements.matrix",
     +[](Context&, Index components, Index nodes, In<int> start, In<int> items) {
       return std::make_shared<Matrix>(
           std::make_shared<const Pattern>(patternOfElements(components, nodes, start, items)));
     }},
    {"elements.add", +[](Context&, In<int> start, In<int> items, In<double> values,
                         Matrix& matrix) { addElementMatrices(start, items, values, matrix); }},
};

}  // namespace
}  // namespace twoscale
