// netrel.model.problem.Problem, which documents the fields.
#pragma once

#include <cstdint>
#include <limits>
#include <utility>
#include <vector>

namespace netrel {

using Length = int64_t;
using Cut = std::vector<int>;  // Components whose failure is the network's, in rising order.

constexpr int kNone = -1;
constexpr double kInfinite = std::numeric_limits<double>::infinity();

struct Probability {
    double p, q;
};

struct Edge {
    int u, v;
    Length length;
    double p, q;
    std::vector<int> risks;
    bool one_way = false;
};

// New probabilities for some components.
using Changes = std::vector<std::pair<int, Probability>>;

struct Problem {
    static constexpr Length kNoLimit = -1;

    int node_count = 0;
    std::vector<Edge> edges;
    std::vector<int> terminals;
    Length limit = kNoLimit;
    std::vector<Probability> risks;
    std::vector<int> required;
    bool directed = false;

    bool limited() const { return limit != kNoLimit; }
    int component_count() const { return int(edges.size() + risks.size()); }

    Probability probability(int component) const {
        if (component >= int(edges.size())) return risks[component - edges.size()];
        return {edges[component].p, edges[component].q};
    }

    void set_probability(int component, Probability chance) {
        if (component >= int(edges.size())) return void(risks[component - edges.size()] = chance);
        edges[component].p = chance.p;
        edges[component].q = chance.q;
    }
};

}  // namespace netrel
