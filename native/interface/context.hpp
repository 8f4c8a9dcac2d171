#pragma once

#include <memory>
#include <unordered_map>

#include "core/support/error.hpp"
#include "core/support/threads.hpp"

/// The objects behind the handles that callers hold. A handle is a number that is never reused,
/// so a stale or invented one is an error and not a wild pointer.
struct TwoscaleContext {
 public:
  explicit TwoscaleContext(int threadCount) : threads(threadCount) {}

  twoscale::Threads threads;

  template <class T>
  double keep(std::shared_ptr<T> object) {
    objects_[++lastHandle_] = {&typeTag<T>, std::move(object)};
    return lastHandle_;
  }

  template <class T>
  std::shared_ptr<T> find(double handle) const {
    const auto found = objects_.find(handle);
    twoscale::require(found != objects_.end() && found->second.type == &typeTag<T>,
                      "a handle is stale or of the wrong type");
    return std::static_pointer_cast<T>(found->second.object);
  }

  void release(double handle) { objects_.erase(handle); }

 private:
  /// Its address identifies T.
  template <class T>
  static inline char typeTag = 0;

  struct Entry {
    const char* type;
    std::shared_ptr<void> object;
  };
  std::unordered_map<double, Entry> objects_;
  double lastHandle_ = 0;
};
