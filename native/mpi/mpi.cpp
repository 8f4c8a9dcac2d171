// Messages of bytes between MPI ranks, as a Node-API addon of its own, so that only a cluster needs
// MPI. Nothing blocks: src/node/mpi.ts polls.

#define OMPI_SKIP_MPICXX
#include <mpi.h>
#include <napi.h>

#include <climits>
#include <list>
#include <vector>

namespace {

struct Outgoing {
  std::vector<char> bytes;
  MPI_Request request = MPI_REQUEST_NULL;
};

/// MPI itself is one for the process, and only the main thread uses it.
std::list<Outgoing> outgoing;
int rankCount = 0;

void requireRunning(Napi::Env env) {
  if (rankCount == 0) throw Napi::Error::New(env, "MPI is not running");
}

/// Returns [rank, size].
Napi::Value start(const Napi::CallbackInfo& info) {
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) throw Napi::Error::New(info.Env(), "MPI can be started only once");
  int provided = 0;
  int rank = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &rankCount);
  Napi::Array result = Napi::Array::New(info.Env(), 2);
  result[0U] = rank;
  result[1U] = rankCount;
  return result;
}

/// send(rank, bytes)
void send(const Napi::CallbackInfo& info) {
  requireRunning(info.Env());
  const int rank = info[0].ToNumber();
  if (rank < 0 || rank >= rankCount || !info[1].IsBuffer())
    throw Napi::Error::New(info.Env(), "the message is malformed");
  const auto bytes = info[1].As<Napi::Buffer<char>>();
  if (bytes.Length() > INT_MAX) throw Napi::Error::New(info.Env(), "the message is too large");
  Outgoing& message = outgoing.emplace_back();
  message.bytes.assign(bytes.Data(), bytes.Data() + bytes.Length());
  // NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker): `sending` completes the request
  MPI_Isend(message.bytes.data(), static_cast<int>(bytes.Length()), MPI_BYTE, rank, 0,
            MPI_COMM_WORLD, &message.request);
}  // NOLINT(clang-analyzer-optin.mpi.MPI-Checker)

/// Moves outgoing messages along, and tells whether any are left.
Napi::Value sending(const Napi::CallbackInfo& info) {
  requireRunning(info.Env());
  outgoing.remove_if([](Outgoing& message) {
    int done = 0;
    MPI_Test(&message.request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  });
  return Napi::Boolean::New(info.Env(), !outgoing.empty());
}

/// Returns [rank, bytes], or undefined if no message has come.
Napi::Value receive(const Napi::CallbackInfo& info) {
  requireRunning(info.Env());
  int found = 0;
  MPI_Status status;
  MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &found, &status);
  if (found == 0) return info.Env().Undefined();
  int length = 0;
  MPI_Get_count(&status, MPI_BYTE, &length);
  const auto bytes = Napi::Buffer<char>::New(info.Env(), length);
  MPI_Recv(bytes.Data(), length, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  Napi::Array result = Napi::Array::New(info.Env(), 2);
  result[0U] = status.MPI_SOURCE;
  result[1U] = bytes;
  return result;
}

void finish(const Napi::CallbackInfo& info) {
  requireRunning(info.Env());
  rankCount = 0;
  MPI_Finalize();
}

Napi::Object initialize(Napi::Env env, Napi::Object exports) {
  exports.Set("start", Napi::Function::New<start>(env));
  exports.Set("send", Napi::Function::New<send>(env));
  exports.Set("sending", Napi::Function::New<sending>(env));
  exports.Set("receive", Napi::Function::New<receive>(env));
  exports.Set("finish", Napi::Function::New<finish>(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(twoscale_mpi, initialize)
