#include "core/support/threads.hpp"

#ifndef TWOSCALE_NO_THREADS
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#endif

namespace twoscale {

#ifdef TWOSCALE_NO_THREADS

class Threads::Team {};

Threads::Threads(int /*count*/) : count_(1) {}

void Threads::forEach(Index tasks, const std::function<void(Index)>& task) {
  for (Index i = 0; i < tasks; ++i) task(i);
}

#else

class Threads::Team {
 public:
  explicit Team(int helpers) {
    helpers_.reserve(helpers);
    try {
      for (int i = 0; i < helpers; ++i) helpers_.emplace_back([this] { serve(); });
    } catch (const std::system_error&) {
      // The system allows no more threads. Those that have started do the work.
    }
  }

  ~Team() {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
      ++round_;
    }
    wake_.notify_all();
    for (auto& helper : helpers_) helper.join();
  }

  bool busy() const { return task_ != nullptr; }

  void run(Index tasks, const std::function<void(Index)>& task) {
    {
      const std::lock_guard lock(mutex_);
      task_ = &task;
      tasks_ = tasks;
      next_ = 0;
      open_ = true;
      ++round_;
    }
    wake_.notify_all();
    work();
    {
      // A helper that has not woken by now is not waited for: the machine may be oversubscribed.
      const std::lock_guard lock(mutex_);
      open_ = false;
    }
    while (working_ > 0) std::this_thread::yield();
    task_ = nullptr;
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  }

 private:
  void work() {
    try {
      for (Index i = next_++; i < tasks_; i = next_++) (*task_)(i);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      error_ = std::current_exception();
    }
  }

  void serve() {
    using Clock = std::chrono::steady_clock;
    for (long seen = 0;;) {
      // Rounds follow each other within microseconds, sooner than a sleeping thread wakes.
      const auto patience = Clock::now() + std::chrono::microseconds(200);
      while (round_ == seen && Clock::now() < patience) std::this_thread::yield();
      {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [&] { return round_ != seen; });
        seen = round_;
        if (stopping_) return;
        if (!open_) continue;
        ++working_;
      }
      work();
      --working_;
    }
  }

  std::vector<std::thread> helpers_;
  std::mutex mutex_;
  std::condition_variable wake_;
  std::atomic<long> round_{0};
  std::atomic<Index> next_{0};
  std::atomic<int> working_{0};
  const std::function<void(Index)>* task_ = nullptr;
  Index tasks_ = 0;
  std::exception_ptr error_;
  bool open_ = false;
  bool stopping_ = false;
};

Threads::Threads(int count) : count_(std::clamp(count, 1, 256)) {}

void Threads::forEach(Index tasks, const std::function<void(Index)>& task) {
  if (count_ == 1 || tasks < 2 || (team_ && team_->busy())) {
    for (Index i = 0; i < tasks; ++i) task(i);
    return;
  }
  if (!team_) team_ = std::make_unique<Team>(count_ - 1);
  team_->run(tasks, task);
}

#endif

Threads::~Threads() = default;

}  // namespace twoscale
