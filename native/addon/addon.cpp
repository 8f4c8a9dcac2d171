// The C interface as a Node-API addon. JavaScript owns every array, and nothing is global, so it
// loads in worker threads and in Electron.

#include <napi.h>

#include <array>
#include <memory>
#include <new>

#include "interface/twoscale.h"

namespace {

constexpr std::size_t mostArguments = 24;

TwoscaleArgument toArgument(const Napi::Value& value) {
  if (value.IsNumber()) return {value.As<Napi::Number>().DoubleValue(), nullptr, 0, 'n'};
  napi_typedarray_type type{};
  std::size_t length = 0;
  void* data = nullptr;
  napi_value buffer = nullptr;
  const bool isArray =
      value.IsTypedArray() && napi_get_typedarray_info(value.Env(), value, &type, &length, &data,
                                                       &buffer, nullptr) == napi_ok;
  if (!isArray || length > UINT32_MAX) return {0, nullptr, 0, '?'};
  const auto array = [&](uint32_t kind) {
    return TwoscaleArgument{0, data, static_cast<uint32_t>(length), kind};
  };
  switch (type) {
    case napi_float64_array:
      return array('d');
    case napi_float32_array:
      return array('f');
    case napi_int32_array:
      // In shared memory, another thread could change an index after it has been checked.
      return array(Napi::Value(value.Env(), buffer).IsArrayBuffer() ? 'i' : '?');
    case napi_uint8_array:
      return array('b');
    default:
      return array('?');
  }
}

class Context : public Napi::ObjectWrap<Context> {
 public:
  explicit Context(const Napi::CallbackInfo& info)
      : ObjectWrap(info), context_(twoscale_open(info[0].ToNumber()), twoscale_close) {}

  static Napi::Function define(Napi::Env env) {
    return DefineClass(
        env, "Context",
        {InstanceMethod<&Context::call>("call"), InstanceMethod<&Context::close>("close")});
  }

 private:
  /// call(function, ...arguments)
  Napi::Value call(const Napi::CallbackInfo& info) {
    const Napi::Env env = info.Env();
    if (!context_) throw Napi::Error::New(env, "the context is closed");
    if (!info[0].IsNumber() || info.Length() > mostArguments)
      throw Napi::Error::New(env, "the call is malformed");
    std::array<TwoscaleArgument, mostArguments> arguments{};
    for (std::size_t i = 1; i < info.Length(); ++i) arguments[i - 1] = toArgument(info[i]);
    try {
      return Napi::Number::New(
          env, twoscale_call(context_.get(), info[0].As<Napi::Number>(), arguments.data(),
                             static_cast<int>(info.Length()) - 1));
    } catch (const std::bad_alloc&) {
      throw Napi::Error::New(env, "out of memory");
    } catch (const std::exception& error) {
      throw Napi::Error::New(env, error.what());
    }
  }

  void close(const Napi::CallbackInfo& /*info*/) { context_.reset(); }

  std::unique_ptr<TwoscaleContext, void (*)(TwoscaleContext*)> context_;
};

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("Context", Context::define(env));
  exports.Set("functions", twoscale_functions());
  return exports;
}

}  // namespace

NODE_API_MODULE(twoscale, initialize)
