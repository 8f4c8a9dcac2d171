#include "core/sparse/separator.hpp"

#include <array>
#include <limits>
#include <numeric>
#include <queue>
#include <utility>

namespace twoscale {
namespace {

using SideWeights = std::array<int, 3>;

SideWeights weigh(const Graph& graph, const Sides& side) {
  SideWeights weights{};
  for (Index v = 0; v < graph.size(); ++v) weights[side[v]] += graph.weight[v];
  return weights;
}

/// The separator's weight, raised by imbalance: gently at first, and without bound.
double costOf(const SideWeights& weights) {
  if (weights[0] == 0 || weights[1] == 0) return std::numeric_limits<double>::max();
  const double sum = weights[0] + weights[1];
  return (weights[separatorSide] + 1e-3) * sum * sum / (4.0 * weights[0] * weights[1]);
}

/// Fiduccia-Mattheyses refinement of a vertex separator. A pass moves separator vertices to one
/// side, which pulls their neighbours on the other side into the separator; it climbs through
/// worse states and keeps the best one seen.
class Refinement {
 public:
  Refinement(const Graph& graph, Sides& side)
      : graph_(graph), side_(side), weights_(weigh(graph, side)), gain_(graph.size()) {}

  void run() {
    std::uint8_t to = weights_[0] < weights_[1] ? 0 : 1;
    for (int pass = 0, idle = 0; pass < 20 && idle < 2; ++pass, to = 1 - to)
      idle = improveTowards(to) ? 0 : idle + 1;
  }

 private:
  bool improveTowards(std::uint8_t to) {
    const std::uint8_t from = 1 - to;
    queue_ = {};
    for (int v = 0; v < graph_.size(); ++v)
      if (side_[v] == separatorSide) enqueue(v, from);

    const Index patience = std::min<Index>(3 * length(queue_), 300);
    const int heaviest = (weights_[0] + weights_[1] + weights_[2]) * 2 / 3;
    double best = costOf(weights_);
    bool improved = false;
    undo_.clear();
    for (Index sinceBest = 0; !queue_.empty() && sinceBest < patience;) {
      const auto [gain, age, v] = queue_.top();
      queue_.pop();
      if (side_[v] != separatorSide || gain != gain_[v]) continue;
      if (weights_[to] + graph_.weight[v] > heaviest) break;
      move(v, to, from);
      ++sinceBest;
      if (costOf(weights_) < best) {
        best = costOf(weights_);
        improved = true;
        sinceBest = 0;
        undo_.clear();
      }
    }
    for (; !undo_.empty(); undo_.pop_back()) place(undo_.back().first, undo_.back().second);
    return improved;
  }

  void move(int v, std::uint8_t to, std::uint8_t from) {
    undo_.emplace_back(v, separatorSide);
    place(v, to);
    for (const int u : graph_.neighbours[v]) {
      if (side_[u] != from) continue;
      undo_.emplace_back(u, from);
      place(u, separatorSide);
      enqueue(u, from);
      for (const int w : graph_.neighbours[u])
        if (side_[w] == separatorSide) queue_.push({gain_[w] += graph_.weight[u], ++clock_, w});
    }
  }

  void enqueue(int v, std::uint8_t from) {
    int gain = graph_.weight[v];
    for (const int u : graph_.neighbours[v]) gain -= side_[u] == from ? graph_.weight[u] : 0;
    gain_[v] = gain;
    queue_.push({gain, ++clock_, v});
  }

  void place(int v, std::uint8_t to) {
    weights_[side_[v]] -= graph_.weight[v];
    weights_[to] += graph_.weight[v];
    side_[v] = to;
  }

  const Graph& graph_;
  Sides& side_;
  SideWeights weights_;
  std::vector<int> gain_;
  std::priority_queue<std::array<int, 3>> queue_;  // gain, age (the newest wins a tie), vertex
  std::vector<std::pair<int, std::uint8_t>> undo_;
  int clock_ = 0;
};

/// Grows side 0 breadth first from a random vertex to half the weight; its front is the separator.
Sides growRegion(const Graph& graph, Random& random) {
  Sides side(graph.size(), 1);
  const int total = std::accumulate(graph.weight.begin(), graph.weight.end(), 0);
  std::vector<int> front;
  int reached = 0;
  const auto reach = [&](int v) {
    side[v] = separatorSide;
    front.push_back(v);
    reached += graph.weight[v];
  };
  auto seed = static_cast<Index>(random() % graph.size());
  for (int inside = 0, next = 0; inside < total - reached; ++next) {
    for (; next == length(front); seed = (seed + 1) % graph.size())
      if (side[seed] == 1) reach(static_cast<int>(seed));
    const int v = front[next];
    side[v] = 0;
    inside += graph.weight[v];
    for (const int u : graph.neighbours[v])
      if (side[u] == 1) reach(u);
  }
  return side;
}

/// Pairs vertices along heavy edges. Returns the members of each coarse vertex.
Lists matchHeavyEdges(const Graph& graph, Random& random) {
  std::vector<int> order(graph.size());
  for (int i = 0; i < graph.size(); ++i) {
    const auto j = static_cast<Index>(random() % (i + 1));
    order[i] = order[j];
    order[j] = i;
  }
  std::vector<int> mate(graph.size(), -1);
  for (const int v : order) {
    if (mate[v] >= 0) continue;
    int best = v;
    double bestRating = 0;
    for (int k = graph.neighbours.start[v]; k < graph.neighbours.start[v + 1]; ++k) {
      const int u = graph.neighbours.items[k];
      if (mate[u] >= 0) continue;
      // Dividing by the weight keeps the coarse vertices alike in size.
      const double rating = 1.0 * graph.edgeWeight[k] * graph.edgeWeight[k] / graph.weight[u];
      if (rating <= bestRating) continue;
      best = u;
      bestRating = rating;
    }
    mate[v] = best;
    mate[best] = v;
  }
  Lists members;
  for (int v = 0; v < graph.size(); ++v) {
    if (mate[v] < v) continue;
    members.items.push_back(v);
    if (mate[v] != v) members.items.push_back(mate[v]);
    members.close();
  }
  return members;
}

Graph contract(const Graph& graph, const Lists& members, const std::vector<int>& coarseOf) {
  Graph coarse;
  std::vector<int> edgeTo(members.size(), -1);
  for (int c = 0; c < members.size(); ++c) {
    const int firstEdge = coarse.neighbours.start.back();
    int weight = 0;
    for (const int v : members[c]) {
      weight += graph.weight[v];
      for (int k = graph.neighbours.start[v]; k < graph.neighbours.start[v + 1]; ++k) {
        const int other = coarseOf[graph.neighbours.items[k]];
        if (other == c) continue;
        if (edgeTo[other] < firstEdge) {
          edgeTo[other] = static_cast<int>(coarse.edgeWeight.size());
          coarse.neighbours.items.push_back(other);
          coarse.edgeWeight.push_back(0);
        }
        coarse.edgeWeight[edgeTo[other]] += graph.edgeWeight[k];
      }
    }
    coarse.weight.push_back(weight);
    coarse.neighbours.close();
  }
  return coarse;
}

template <class Attempt>
Sides bestOf(const Graph& graph, int attempts, Attempt attempt) {
  Sides best;
  for (int i = 0; i < attempts; ++i) {
    Sides side = attempt();
    Refinement(graph, side).run();
    if (best.empty() || costOf(weigh(graph, side)) < costOf(weigh(graph, best))) best.swap(side);
  }
  return best;
}

}  // namespace

Sides findSeparator(const Graph& graph, int attempts, Random& random) {
  const auto grow = [&] { return growRegion(graph, random); };
  if (graph.size() <= 100) return bestOf(graph, 3, grow);

  // Attempts are repeated from a level that is cheap, yet fine enough to tell them apart.
  const bool repeatHere = graph.size() <= 4000;
  return bestOf(graph, repeatHere ? attempts : 1, [&] {
    const Lists members = matchHeavyEdges(graph, random);
    if (members.size() > graph.size() * 9 / 10) return grow();
    const std::vector<int> coarseOf = members.transposed(graph.size()).items;
    const Sides coarse =
        findSeparator(contract(graph, members, coarseOf), repeatHere ? 1 : attempts, random);
    Sides side(graph.size());
    for (Index v = 0; v < graph.size(); ++v) side[v] = coarse[coarseOf[v]];
    return side;
  });
}

}  // namespace twoscale
