#pragma once

namespace twoscale {

/// Abandons the current call. It is for broken preconditions only: an outcome that a caller must
/// expect, such as a singular matrix, is a return value. Each target defines it.
[[noreturn]] void fail(const char* message);

inline void require(bool condition, const char* message) {
  if (!condition) fail(message);
}

}  // namespace twoscale
