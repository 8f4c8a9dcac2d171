#include "core/voxel/grid.hpp"

#include <utility>

namespace twoscale {

template <class Links>
Transfer::Transfer(const Grid& from, const Grid& to, const Links& linksOf) : from_(from), to_(to) {
  for (int a = 0; a < 3; ++a) {
    Axis& axis = axes_[a];
    const Index outputs = to.shape[a];
    std::vector<Index> used(outputs);
    for (const Link& link : linksOf(from.shape[a], outputs)) {
      if (link.weight == 0) continue;
      const Index term = used[link.to]++;
      axis.terms = std::max(axis.terms, term + 1);
      axis.source.resize(axis.terms * outputs);
      axis.weight.resize(axis.terms * outputs);
      axis.source[term * outputs + link.to] = static_cast<int>(link.from);
      axis.weight[term * outputs + link.to] = static_cast<float>(link.weight);
    }
  }
}

/// The coarse nodes are evenly spread, so on an odd side they lie between the fine ones.
std::vector<Transfer::Link> Transfer::interpolationLinks(Index coarse, Index fine) {
  std::vector<Link> links;
  for (Index i = 0; i < fine; ++i) {
    const std::int64_t position = std::int64_t{i} * coarse;
    const auto left = static_cast<Index>(position / fine);
    const double share = static_cast<double>(position % fine) / static_cast<double>(fine);
    links.push_back({i, left, 1 - share});
    links.push_back({i, (left + 1) % coarse, share});
  }
  return links;
}

Transfer Transfer::interpolation(const Grid& coarse, const Grid& fine) {
  return {coarse, fine, interpolationLinks};
}

Transfer Transfer::restriction(const Grid& fine, const Grid& coarse) {
  return {fine, coarse, [](Index from, Index to) {
            std::vector<Link> links = interpolationLinks(to, from);
            for (Link& link : links) std::swap(link.to, link.from);
            return links;
          }};
}

Transfer Transfer::averaging(const Grid& fine, const Grid& coarse) {
  return {fine, coarse, [](std::int64_t from, std::int64_t to) {
            std::vector<Link> links;
            for (std::int64_t i = 0; i < to; ++i)
              for (std::int64_t j = i * from / to; j * to < (i + 1) * from; ++j) {
                const auto overlap =
                    std::min((i + 1) * from, (j + 1) * to) - std::max(i * from, j * to);
                links.push_back({static_cast<Index>(i), static_cast<Index>(j),
                                 static_cast<double>(overlap) / static_cast<double>(from)});
              }
            return links;
          }};
}

void Transfer::apply(const float* in, float* out, Index channels, bool add,
                     Threads& threads) const {
  const auto [nx, ny, nz] = to_.shape;
  const Index rowSize = channels * from_.stride();
  const auto mapAlongX = [&, nx = nx](const float* __restrict from, float* __restrict to)
                             TWOSCALE_INLINE {
                               if (!add) std::fill_n(to, to_.stride(), 0.0F);
                               for (Index t = 0; t < axes_[0].terms; ++t) {
                                 const int* source = &axes_[0].source[t * nx];
                                 const float* weight = &axes_[0].weight[t * nx];
                                 for (Index i = 0; i < nx; ++i)
                                   to[i] += weight[i] * from[source[i]];
                               }
                             };
  // Halving is by far the commonest case, and without look-ups it vectorizes.
  const auto doubleAlongX = [&, n = nx / 2](const float* __restrict from, float* __restrict to)
                                TWOSCALE_INLINE {
                                  for (Index i = 0; i < n - 1; ++i) {
                                    to[2 * i] += from[i];
                                    to[2 * i + 1] += 0.5F * (from[i] + from[i + 1]);
                                  }
                                  to[2 * n - 2] += from[n - 1];
                                  to[2 * n - 1] += 0.5F * (from[n - 1] + from[0]);
                                };
  const bool doubles = add && nx == 2 * from_.shape[0];

  to_.forEachSlab(threads, [&, ny = ny, nz = nz](Index begin, Index end) {
    const Buffer<float> mixed(rowSize);
    vectorized([&]<int Bytes>(Width<Bytes>) TWOSCALE_INLINE {
      for (Index row = begin * ny; row < end * ny; ++row) {
        std::fill_n(mixed.data(), rowSize, 0.0F);
        for (Index z = row / ny; z < axes_[2].terms * nz; z += nz)
          for (Index y = row % ny; y < axes_[1].terms * ny; y += ny) {
            const float weight = axes_[2].weight[z] * axes_[1].weight[y];
            const float* source =
                in + (axes_[2].source[z] * from_.shape[1] + axes_[1].source[y]) * rowSize;
            for (Index i = 0; weight != 0 && i < rowSize; i += lanes)
              (Pack<float, Bytes>::load(source + i) * weight).addTo(&mixed[i]);
          }
        for (Index channel = 0; channel < channels; ++channel) {
          float* to = out + (row * channels + channel) * to_.stride();
          if (doubles)
            doubleAlongX(&mixed[channel * from_.stride()], to);
          else
            mapAlongX(&mixed[channel * from_.stride()], to);
        }
      }
    });
  });
}

}  // namespace twoscale
