#include "core/voxel/stiff_clusters.hpp"

#include <numeric>

#include "core/support/small_matrix.hpp"

namespace twoscale {
namespace {

using Position = std::array<Index, 3>;

Position positionOf(const Grid& grid, Index node) {
  const Index row = node / grid.shape[0];
  return {node % grid.shape[0], row % grid.shape[1], row / grid.shape[1]};
}

/// The node or voxel that lies `sign` times a corner's bits away.
Index beside(const Grid& grid, const Position& at, int corner, Index sign) {
  Index index = 0;
  for (int a = 2; a >= 0; --a) {
    const Index i = at[a] + sign * (corner >> a & 1);
    index = index * grid.shape[a] + (i < 0 ? grid.shape[a] - 1 : i == grid.shape[a] ? 0 : i);
  }
  return index;
}

/// For each stiff voxel, a voxel that stands for its body. Bodies grow through faces from the cores
/// of the stiff phase, so a thin neck, which bends, lies between two of them.
std::vector<int> bodiesOf(const Grid& grid, In<float> stiffness, float threshold) {
  const auto isStiff = [&](Index voxel) { return stiffness[voxel] > threshold; };
  std::vector<bool> core(grid.count());
  for (Index voxel = 0; voxel < grid.count(); ++voxel) {
    bool inside = isStiff(voxel);
    const Position at = inside ? positionOf(grid, voxel) : Position{};
    for (int corner = 1; inside && corner < 8; ++corner)
      inside = isStiff(beside(grid, at, corner, 1)) && isStiff(beside(grid, at, corner, -1));
    core[voxel] = inside;
  }

  std::vector<int> body(grid.count(), -1);
  std::vector<Index> reached;
  const auto grow = [&](Index first, const auto& joins) {
    for (Index i = first; i < length(reached); ++i) {
      const Position at = positionOf(grid, reached[i]);
      for (int face = 0; face < 6; ++face) {
        const Index next = beside(grid, at, 1 << face / 2, face % 2 * 2 - 1);
        if (body[next] >= 0 || !joins(next)) continue;
        body[next] = body[reached[i]];
        reached.push_back(next);
      }
    }
  };
  const auto seedAll = [&](const auto& joins) {
    for (int seed = 0; seed < grid.count(); ++seed) {
      if (body[seed] >= 0 || !joins(seed)) continue;
      reached.push_back(body[seed] = seed);
      grow(length(reached) - 1, joins);
    }
  };
  seedAll([&](Index voxel) { return core[voxel]; });
  grow(0, isStiff);
  seedAll(isStiff);  // what is too thin to have a core
  return body;
}

/// Beyond this many, further bodies of a cluster move with its first.
constexpr Index mostBodies = 24;

}  // namespace

StiffClusters::StiffClusters(const Grid& grid, Index components, In<float> stiffness,
                             float threshold)
    : grid_(grid), components_(components) {
  const Labels labels = label(stiffness, threshold);
  const std::vector<int> bodyOf = bodiesOf(grid, stiffness, threshold);
  clusters_.resize(labels.periods.size());
  for (int voxel = 0; voxel < grid.count(); ++voxel) {
    if (bodyOf[voxel] != voxel) continue;
    std::vector<int>& bodies = clusters_[labels.cluster[voxel]].bodies;
    if (length(bodies) < (components == 1 ? 1 : mostBodies)) bodies.push_back(voxel);
  }
  for (Cluster& cluster : clusters_) {
    cluster.motion.resize(6 * cluster.bodies.size());
    cluster.resistance.resize(cluster.motion.size() * cluster.motion.size());
  }

  for (Index node = 0; node < grid.count(); ++node) {
    if (labels.cluster[node] < 0) continue;
    Cluster& cluster = clusters_[labels.cluster[node]];
    const Offset& offset = labels.offset[node];
    const Position at = positionOf(grid, node);
    Index body = -1;
    double soft = 0;
    double stiff = 0;
    for (int corner = 0; corner < 8; ++corner) {
      const Index voxel = beside(grid, at, corner, -1);
      if (bodyOf[voxel] < 0) {
        soft += stiffness[voxel];
        continue;
      }
      stiff += stiffness[voxel];
      const auto found = std::find(cluster.bodies.begin(), cluster.bodies.end(), bodyOf[voxel]);
      const Index own = (found - cluster.bodies.begin()) % length(cluster.bodies);
      if (body < 0) body = own;
      if (own != body) addSpring(cluster, offset, stiffness[voxel], body, own, true);
    }
    // The node's own smoothing answers a share of the soft forces too, which must not count twice.
    if (soft > 0) addSpring(cluster, offset, soft * (1 + soft / stiff), body, -1, true);
    cluster.isHeld |= soft > 0;

    const bool continues = at[0] > 0 && labels.cluster[node - 1] == labels.cluster[node] &&
                           labels.offset[node - 1] == Offset{offset[0] - 1, offset[1], offset[2]} &&
                           cluster.runs.back().body == body;
    if (continues)
      ++cluster.runs.back().count;
    else
      cluster.runs.push_back({grid.place(node, components), 1, body, offset});
  }
  for (Index i = 0; i < length(clusters_); ++i)
    if (clusters_[i].isHeld) invertResistance(clusters_[i], labels.periods[i]);
  std::erase_if(clusters_, [](const Cluster& cluster) { return !cluster.isHeld; });
}

StiffClusters::Labels StiffClusters::label(In<float> stiffness, float threshold) const {
  Labels labels{std::vector<int>(grid_.count(), -1), std::vector<Offset>(grid_.count()), {}};
  std::vector<bool> visited(grid_.count());
  std::vector<Index> pending;
  // As in `bodiesOf`, so that both take a NaN for soft.
  const auto isStiff = [&](Index voxel) { return stiffness[voxel] > threshold; };
  const auto reach = [&](Index node, const Offset& offset) {
    std::vector<Offset>& periods = labels.periods.back();
    const Offset& known = labels.offset[node];
    if (labels.cluster[node] < 0) {
      labels.cluster[node] = static_cast<int>(labels.periods.size()) - 1;
      labels.offset[node] = offset;
      pending.push_back(node);
    } else if (known != offset && periods.size() < 64) {
      const Offset period{offset[0] - known[0], offset[1] - known[1], offset[2] - known[2]};
      if (std::find(periods.begin(), periods.end(), period) == periods.end())
        periods.push_back(period);
    }
  };

  for (Index seed = 0; seed < grid_.count(); ++seed) {
    if (!isStiff(seed) || visited[seed]) continue;
    labels.periods.emplace_back();
    for (reach(seed, {}); !pending.empty();) {
      const Position at = positionOf(grid_, pending.back());
      const Offset from = labels.offset[pending.back()];
      pending.pop_back();
      for (int own = 0; own < 8; ++own) {
        const Index voxel = beside(grid_, at, own, -1);
        if (!isStiff(voxel) || visited[voxel]) continue;
        visited[voxel] = true;
        const Position origin = positionOf(grid_, voxel);
        for (int corner = 0; corner < 8; ++corner) {
          Offset offset = from;
          for (int a = 0; a < 3; ++a) offset[a] += (corner >> a & 1) - (own >> a & 1);
          reach(beside(grid_, origin, corner, 1), offset);
        }
      }
    }
  }
  return labels;
}

/// Adds a spring at an offset, between a body and another, or the ground if that is negative.
void StiffClusters::addSpring(Cluster& cluster, const Offset& offset, double weight, Index body,
                              Index other, bool translates) const {
  const Index n = length(cluster.motion);
  for (int i = 0; i < 3; ++i) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    double row[6]{};  // translation + rotation x offset
    row[i] = translates ? 1 : 0;
    row[3 + j] = offset[k] * grid_.spacing[k];
    row[3 + k] = -offset[j] * grid_.spacing[j];
    for (const Index a : {body, other})
      for (const Index b : {body, other})
        for (int at = 0; a >= 0 && b >= 0 && at < 36; ++at)
          cluster.resistance[(6 * a + at / 6) * n + 6 * b + at % 6] +=
              (a == b ? weight : -weight) * row[at / 6] * row[at % 6];
  }
}

void StiffClusters::invertResistance(Cluster& cluster, const std::vector<Offset>& periods) const {
  const Index n = length(cluster.motion);
  double total = 0;  // against a translation of the whole, which stretches no hinge
  for (Index i = 0; i < n; i += 6)
    for (Index j = 0; j < n; j += 6) total += cluster.resistance[i * n + j];
  // A cluster that runs through the cell can turn only about the direction in which it does.
  for (Index body = 0; body < n / 6; ++body)
    for (const Offset& period : periods) addSpring(cluster, period, 1e8 * total, body, -1, false);

  std::vector<double> matrix(n * n);
  matrix.swap(cluster.resistance);
  if (components_ == 1) {
    cluster.resistance[0] = 1 / total;
    return;
  }
  for (Index i = 0; i < n; ++i) {
    matrix[i * n + i] += 1e-4 * total;  // among pores, a body may be free to turn
    cluster.resistance[i * n + i] = 1;
  }
  solveSmall(matrix.data(), cluster.resistance.data(), n, n);
}

template <class Work>
void StiffClusters::forEachCluster(Threads& threads, const Work& work) const {
  const Index count = length(clusters_);
  const Index tasks = grid_.count() < 8000 ? 1 : std::min<Index>(count, 16);
  threads.forEach(tasks, [&](Index task) {
    for (Index i = count * task / tasks; i < count * (task + 1) / tasks; ++i) work(i);
  });
}

void StiffClusters::measure(const float* residual, Threads& threads) {
  const std::array<double, 3>& h = grid_.spacing;
  forEachCluster(threads, [&](Index index) {
    Cluster& cluster = clusters_[index];
    const Index size = length(cluster.motion);
    double loads[6 * mostBodies]{};  // force and moment on each body
    for (const Run& run : cluster.runs)
      for (int i = 0; i < components_; ++i) {
        const float* r = residual + run.place + i * grid_.stride();
        double force = 0;
        double along = 0;
        for (Index n = 0; n < run.count; ++n) {
          force += r[n];
          along += r[n] * static_cast<double>(n);
        }
        const auto moment = [&](int a) { return h[a] * (run.offset[a] * force + (a ? 0 : along)); };
        double* load = loads + 6 * run.body;
        load[i] += force;
        load[3 + (i + 1) % 3] += moment((i + 2) % 3);
        load[3 + (i + 2) % 3] -= moment((i + 1) % 3);
      }
    for (Index i = 0; i < size; ++i)
      cluster.motion[i] =
          std::inner_product(loads, loads + size, &cluster.resistance[i * size], 0.0);
  });
}

void StiffClusters::move(float* x, float step, Threads& threads) const {
  const std::array<double, 3>& h = grid_.spacing;
  forEachCluster(threads, [&](Index index) {
    for (const Run& run : clusters_[index].runs)
      for (int i = 0; i < components_; ++i) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        const double* motion = &clusters_[index].motion[6 * run.body];
        double slope[3]{};
        slope[k] = motion[3 + j] * h[k];
        slope[j] = -motion[3 + k] * h[j];
        const double first = motion[i] + slope[j] * run.offset[j] + slope[k] * run.offset[k];
        float* to = x + run.place + i * grid_.stride();
        for (int n = 0; n < run.count; ++n)
          to[n] += static_cast<float>(step * (first + slope[0] * n));
      }
  });
}

}  // namespace twoscale
