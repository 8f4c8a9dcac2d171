#pragma once

#include <atomic>

#include "core/support/arrays.hpp"

namespace twoscale {

/// Spare buffers, for any thread. Memory that goes back to the system between two factorizations
/// of a small cell has to be faulted in again, which costs a third of their time.
template <class T>
class BufferPool {
 public:
  /// At least `size` numbers, of which the first `size` are zero.
  Buffer<T> takeZeros(Index size) {
    Buffer<T> buffer;
    if (size <= largestKept) locked([&] { buffer = takeSpare(size); });
    if (buffer.size() < size || size == 0) buffer = Buffer<T>(size);
    std::fill_n(buffer.data(), size, T{});
    return buffer;
  }

  void giveBack(Buffer<T> buffer) {
    if (buffer.size() == 0 || buffer.size() > largestKept) return;
    locked([&] {
      if (count_ < spares_.size()) spares_[count_++] = std::move(buffer);
    });
  }

 private:
  static constexpr Index largestKept = (8 << 20) / sizeof(T);

  /// The smallest that fits.
  Buffer<T> takeSpare(Index size) {
    Buffer<T>* best = nullptr;
    for (Buffer<T>& spare : std::span(spares_).first(count_))
      if (spare.size() >= size && (!best || spare.size() < best->size())) best = &spare;
    if (!best) return {};
    std::swap(*best, spares_[--count_]);
    return std::move(spares_[count_]);
  }

  template <class Work>
  void locked(Work work) {
    while (busy_.exchange(true, std::memory_order_acquire)) {
    }
    work();
    busy_.store(false, std::memory_order_release);
  }

  std::vector<Buffer<T>> spares_ = std::vector<Buffer<T>>(64);
  std::size_t count_ = 0;
  std::atomic<bool> busy_{false};
};

}  // namespace twoscale
