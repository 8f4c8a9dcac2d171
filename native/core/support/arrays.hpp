#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <new>
#include <span>
#include <vector>

#include "core/support/error.hpp"

namespace twoscale {

using Index = std::ptrdiff_t;

/// An array that a function reads.
template <class T>
using In = std::span<const T>;

/// An array that a function writes, and may read first.
template <class T>
using Out = std::span<T>;

template <class Container>
Index length(const Container& container) {
  return static_cast<Index>(container.size());
}

constexpr Index ceilDivide(Index value, Index divisor) { return (value + divisor - 1) / divisor; }

inline bool allBelow(In<int> indices, Index limit) {
  return std::all_of(indices.begin(), indices.end(), [=](int i) { return i >= 0 && i < limit; });
}

/// The length of an array with these extents. In WASM a plain product could wrap round.
template <class... Extents>
Index checkedProduct(Extents... extents) {
  constexpr Index most = std::numeric_limits<Index>::max() / 4;
  require((static_cast<double>(extents) * ...) < static_cast<double>(most), "out of memory");
  return (extents * ...);
}

constexpr std::align_val_t cacheLine{64};

void* allocateAligned(std::size_t bytes);

/// Uninitialized numbers that start on a cache line.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index size) : size_(size) {
    require(static_cast<std::size_t>(size) <= SIZE_MAX / sizeof(T), "out of memory");
    data_.reset(static_cast<T*>(allocateAligned(sizeof(T) * size)));
  }

  static Buffer zeros(Index size) {
    Buffer buffer(size);
    std::fill_n(buffer.data(), size, T{});
    return buffer;
  }

  T* data() const { return data_.get(); }
  Index size() const { return data_ ? size_ : 0; }
  T& operator[](Index i) const { return data_.get()[i]; }

 private:
  struct Release {
    void operator()(T* data) const { ::operator delete(data, cacheLine); }
  };
  std::unique_ptr<T, Release> data_;
  Index size_ = 0;
};

/// Lists of integers, stored end to end.
struct Lists {
  std::vector<int> start{0};
  std::vector<int> items;

  Index size() const { return length(start) - 1; }
  In<int> operator[](Index i) const {
    return {items.data() + start[i], static_cast<std::size_t>(start[i + 1] - start[i])};
  }
  /// Ends the list that the items pushed since the last call form.
  void close() {
    require(items.size() <= INT32_MAX, "out of memory");
    start.push_back(static_cast<int>(items.size()));
  }

  /// For each value below `count`, the lists that hold it, in ascending order.
  Lists transposed(Index count) const {
    Lists result;
    result.start.assign(count + 1, 0);
    for (const int item : items) ++result.start[item + 1];
    for (Index i = 0; i < count; ++i) result.start[i + 1] += result.start[i];
    result.items.resize(items.size());
    std::vector<int> next(result.start);
    for (int i = 0; i < size(); ++i)
      for (const int item : (*this)[i]) result.items[next[item]++] = i;
    return result;
  }
};

}  // namespace twoscale
