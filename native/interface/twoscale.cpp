#include "core/support/simd.hpp"
#include "interface/functions.hpp"

#ifndef TWOSCALE_NO_EXCEPTIONS
#include <stdexcept>

void twoscale::fail(const char* message) { throw std::invalid_argument(message); }
#endif

namespace twoscale {
namespace {

std::vector<Function>& allFunctions() {
  static std::vector<Function> functions;
  return functions;
}

std::string describeFunctions() {
  std::string lines;
  for (const Function& function : allFunctions())
    lines += function.name + ' ' + function.kinds + '\n';
  return lines;
}

const Functions functions{
    {"release", +[](Context& context, double handle) { context.release(handle); }},
    {"vectorBits", +[](Context&) { return 8 * vectorBytes(); }},
};

}  // namespace

Functions::Functions(std::initializer_list<Function> functions) {
  allFunctions().insert(allFunctions().end(), functions);
}

}  // namespace twoscale

TwoscaleContext* twoscale_open(int threads) { return new TwoscaleContext(threads); }

void twoscale_close(TwoscaleContext* context) { delete context; }

const char* twoscale_functions() {
  static const std::string lines = twoscale::describeFunctions();
  return lines.c_str();
}

double twoscale_call(TwoscaleContext* context, int function, const TwoscaleArgument* arguments,
                     int count) {
  using namespace twoscale;
  require(function >= 0 && function < length(allFunctions()), "there is no such function");
  const Function& called = allFunctions()[function];
  require(count == length(called.kinds), "the number of arguments is wrong");
  constexpr unsigned lowerCase = 0x20;
  for (int i = 0; i < count; ++i)
    require(arguments[i].kind == (called.kinds[i] | lowerCase), "an argument has the wrong type");
  return called.call(*context, arguments);
}
