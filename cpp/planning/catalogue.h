// What a design is chosen from: a problem, which of its links are candidates, and their costs.
#pragma once

#include "core/diagram.h"
#include "core/problem.h"

namespace netrel::planning {

// Whole multiples of a common unit. Costs that came from floats need more than 64 bits for that.
using Cost = __int128;

// For each candidate, whether it is built.
using Choice = std::vector<uint8_t>;
using Candidates = std::vector<int>;

inline Candidates built_in(const Choice& choice) {
    Candidates built;
    for (int candidate = 0; candidate < int(choice.size()); ++candidate) {
        if (choice[candidate]) built.push_back(candidate);
    }
    return built;
}

// Designs are ranked by their odds of failure, which keep their digits whether R or Q is the small one.
inline double odds(Probability outcome) { return outcome.p > 0 ? outcome.q / outcome.p : kInfinite; }

// Odds that differ by less than this share differ only by rounding.
constexpr double kTie = 1e-12;

struct Catalogue {
    static constexpr int kFixed = -1;

    Catalogue(Problem whole, std::vector<int> candidate_edges, std::vector<Cost> candidate_costs)
        : problem(std::move(whole)),
          edges(std::move(candidate_edges)),
          costs(std::move(candidate_costs)),
          candidate_of(problem.component_count(), kFixed) {
        for (int candidate = 0; candidate < size(); ++candidate) candidate_of.at(edges[candidate]) = candidate;
    }

    int size() const { return int(edges.size()); }
    double q(int candidate) const { return problem.edges[edges[candidate]].q; }

    // A candidate that is left out is a link that is always down.
    Probability probability(int component, const Choice& choice) const {
        const int candidate = candidate_of[component];
        return candidate == kFixed || choice[candidate] ? problem.probability(component) : Probability{0, 1};
    }

    Choice choice_of(const Candidates& built) const {
        Choice choice(size());
        for (int candidate : built) choice.at(candidate) = true;
        return choice;
    }

    Cost cost(const Choice& choice) const {
        Cost total = 0;
        for (int candidate = 0; candidate < size(); ++candidate) total += choice[candidate] ? costs[candidate] : 0;
        return total;
    }

    Problem problem;
    std::vector<int> edges;
    std::vector<Cost> costs;
    std::vector<int> candidate_of;  // For each component.
};

struct Design {
    Choice choice;
    Cost cost = 0;
    Probability outcome{0, 1};
};

// Where a candidate stands at a node of the search tree.
enum class Decision : uint8_t { kOut, kIn, kOpen };
using Decisions = std::vector<Decision>;

}  // namespace netrel::planning
