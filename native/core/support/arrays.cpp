#include "core/support/arrays.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace twoscale {

void* allocateAligned(std::size_t bytes) {
  void* data = ::operator new(std::max<std::size_t>(bytes, 1), cacheLine);
#ifdef __linux__
  // Huge pages spare most of the page faults and TLB misses of a large array.
  constexpr std::size_t page = 4096;
  void* firstPage = data;
  if (bytes >= (std::size_t{4} << 20) && std::align(page, page, firstPage, bytes))
    madvise(firstPage, bytes / page * page, MADV_HUGEPAGE);
#endif
  return data;
}

}  // namespace twoscale
