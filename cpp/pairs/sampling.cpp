#include <mutex>
#include <queue>

#include "pairs/pairs.h"
#include "sampling/random.h"

namespace netrel::pairs {
namespace {

using namespace sampling;

constexpr uint64_t kStepsInHeap = 20;

struct Arrival {
    Length distance;
    int node;
    Lanes lanes;

    bool operator<(const Arrival& other) const {
        return distance != other.distance ? distance > other.distance : node > other.node;
    }
};

// Dijkstra's search in all lanes at once. Lanes that reach a node at the same distance move on together.
void search(const Problem& problem, const std::vector<std::vector<int>>& around, const States& usable, int source,
            std::vector<Lanes>& reached, Meter& meter) {
    reached.assign(problem.node_count, {});
    std::priority_queue<Arrival> arrivals;
    arrivals.push({0, source, Lanes::all()});
    while (!arrivals.empty()) {
        auto [distance, node, lanes] = arrivals.top();
        for (; !arrivals.empty() && arrivals.top().distance == distance && arrivals.top().node == node;
             arrivals.pop()) {
            lanes |= arrivals.top().lanes;
            meter.add(kStepsInHeap);
        }
        lanes &= ~reached[node];
        reached[node] |= lanes;
        for (int number : around[node]) {
            const Edge& edge = problem.edges[number];
            const int other = edge.u ^ edge.v ^ node;
            const Lanes moving = lanes & usable[number] & ~reached[other];
            const Length farther = distance + (problem.limited() ? edge.length : 1);
            if (moving.any() && (!problem.limited() || farther <= problem.limit))
                arrivals.push({farther, other, moving});
        }
    }
}

}  // namespace

SampledPairs sample_pairs(const Problem& problem, const std::vector<Pair>& pairs, const evaluation::SamplePlan& plan,
                          Control& control) {
    std::vector<Probability> chances;
    for (int i = 0; i < problem.component_count(); ++i) chances.push_back(problem.probability(i));
    const Odds odds(chances);
    std::vector<std::vector<int>> around(problem.node_count);
    for (int number = 0; const Edge& edge : problem.edges) {
        around[edge.u].push_back(number), around[edge.v].push_back(number);
        ++number;
    }
    SampledPairs total{0, std::vector<uint64_t>(pairs.size())};
    std::mutex adding;
    evaluation::sample_blockwise(plan, control, [&](size_t block, Meter& meter) {
        Random random(plan.seed, block);
        States up, reached;
        odds.draw(up, random, meter);
        for (size_t number = 0; number < problem.edges.size(); ++number) {
            for (int risk : problem.edges[number].risks) up[number] &= up[problem.edges.size() + risk];
        }
        std::vector<uint16_t> failures(pairs.size());
        for (size_t i = 0; i < pairs.size(); ++i) {
            if (i == 0 || pairs[i].first != pairs[i - 1].first)
                search(problem, around, up, pairs[i].first, reached, meter);
            failures[i] = uint16_t(kLanes - reached[pairs[i].second].count());
        }
        meter.add(pairs.size());
        const std::lock_guard lock(adding);
        total.samples += kLanes;
        for (size_t i = 0; i < pairs.size(); ++i) total.failures[i] += failures[i];
    });
    return total;
}

}  // namespace netrel::pairs
