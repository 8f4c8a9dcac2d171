#pragma once

// Turns plain C++ functions into functions of the C interface. A file of this folder lists its own:
//
//     const Functions functions{{"name", +[](Context&, const Body& body, In<double> x) { ... }}};
//
// A parameter is a number, a bool, an In or Out array, or a reference or shared_ptr to an object.
// The result is nothing, a number, or a shared_ptr, which becomes a handle.

#include <functional>
#include <string>
#include <type_traits>
#include <utility>

#include "interface/context.hpp"
#include "interface/twoscale.h"

namespace twoscale {

using Context = TwoscaleContext;

template <class T>
struct Parameter {
  static_assert(std::is_arithmetic_v<T>);
  static constexpr char kind = 'n';
  static T from(const TwoscaleArgument& argument, const Context& /*context*/) {
    const double number = argument.number;
    require(std::is_floating_point_v<T> || (number > -2e9 && number < 2e9), "a count is too large");
    return static_cast<T>(number);
  }
};

template <class T>
struct Parameter<std::shared_ptr<T>> {
  static constexpr char kind = 'n';
  static std::shared_ptr<T> from(const TwoscaleArgument& argument, const Context& context) {
    return context.find<std::remove_const_t<T>>(argument.number);
  }
};

template <class T>
struct Parameter<T&> {
  static constexpr char kind = 'n';
  static T& from(const TwoscaleArgument& argument, const Context& context) {
    return *context.find<std::remove_const_t<T>>(argument.number);
  }
};

template <class T>
struct Parameter<std::span<T>> {
  using Value = std::remove_const_t<T>;
  static constexpr char letter = std::is_same_v<Value, double>  ? 'd'
                                 : std::is_same_v<Value, float> ? 'f'
                                 : std::is_same_v<Value, int>   ? 'i'
                                                                : 'b';
  static_assert(letter != 'b' || std::is_same_v<Value, std::uint8_t>);
  static constexpr char kind = std::is_const_v<T> ? letter : letter - 'a' + 'A';
  static std::span<T> from(const TwoscaleArgument& argument, const Context& /*context*/) {
    return {static_cast<T*>(argument.data), argument.length};
  }
};

struct Function {
  template <class Result, class... Parameters>
  Function(std::string name, Result (*function)(Context&, Parameters...))
      : name(std::move(name)),
        kinds{Parameter<Parameters>::kind...},
        call([function](Context& context, const TwoscaleArgument* arguments) {
          return invoke(function, context, arguments, std::index_sequence_for<Parameters...>{});
        }) {}

  std::string name;
  std::string kinds;
  std::function<double(Context&, const TwoscaleArgument*)> call;

 private:
  template <class Result, class... Parameters, std::size_t... I>
  static double invoke(Result (*function)(Context&, Parameters...), Context& context,
                       [[maybe_unused]] const TwoscaleArgument* arguments,
                       std::index_sequence<I...> /*indices*/) {
    const auto run = [&] {
      return function(context, Parameter<Parameters>::from(arguments[I], context)...);
    };
    if constexpr (std::is_void_v<Result>) {
      run();
      return 0;
    } else if constexpr (std::is_arithmetic_v<Result>) {
      return static_cast<double>(run());
    } else {
      return context.keep(run());
    }
  }
};

/// Adds functions to the interface when the library is loaded.
struct Functions {
  Functions(std::initializer_list<Function> functions);
};

}  // namespace twoscale
