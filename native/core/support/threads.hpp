#pragma once

#include <functional>
#include <memory>

#include "core/support/arrays.hpp"

namespace twoscale {

/// A team of threads that includes the caller. Without threads (WASM) it is the caller alone.
/// Work is split the same way whatever the team's size, so results never depend on it.
class Threads {
 public:
  explicit Threads(int count);
  ~Threads();
  Threads(const Threads&) = delete;
  Threads& operator=(const Threads&) = delete;

  int count() const { return count_; }

  /// Runs task(0) ... task(tasks - 1), starting them in that order, and waits for all.
  /// Called from inside a task, it runs them on the calling thread.
  void forEach(Index tasks, const std::function<void(Index)>& task);

 private:
  class Team;
  int count_;
  std::unique_ptr<Team> team_;
};

}  // namespace twoscale
