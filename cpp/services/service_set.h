// Services as netrel.reduce.source_groups hands them over: in groups that one search from one node decides.
#pragma once

#include <deque>

#include "branching/search.h"

namespace netrel::services {

using Demand = int64_t;

struct Rates {
    double failure = 0, repair = 0;
};

struct SourceGroup {
    // The problem's first terminal is the source, and the others are its sites.
    SourceGroup(const Problem& problem, std::vector<int> network_numbers, std::vector<std::vector<int>> site_services)
        : graph(problem),
          terminals(problem.terminals),
          components(std::move(network_numbers)),
          services(std::move(site_services)),
          intact(graph),
          demand_at(problem.node_count),
          site_at(problem.node_count, kNone) {
        intact.search(source(), graph.limit, [&](int, Arc arc) { return !graph.blocks[arc.edge]; });
    }

    int source() const { return terminals[0]; }
    std::span<const int> sites() const { return std::span(terminals).subspan(1); }

    // Of each of its own components, from the network's. What cannot both work and fail has none, and nor has a loop.
    std::vector<Rates> rates(const std::vector<double>& repair_rates) const {
        std::vector<Rates> found(graph.chances.size());
        for (int own = 0; own < int(found.size()); ++own) {
            if (!graph.open[own] || graph.edges(own).empty()) continue;
            const double repair = repair_rates.at(components[own]);
            found[own] = {repair * graph.chances[own].q / graph.chances[own].p, repair};
        }
        return found;
    }

    const branching::SearchGraph graph;
    const std::vector<int> terminals;
    const std::vector<int> components;             // For each of its own, the network's number or kNone.
    const std::vector<std::vector<int>> services;  // Of each site.
    ShortestPaths intact;                          // With everything up.
    std::vector<int> never_served;                 // Services.
    std::vector<Demand> demand_at;                 // By node.
    std::vector<int> site_at;                      // By node: its number among the sites, or kNone.
};

// Where a service ends.
struct Home {
    size_t group;
    int site;
};

// The network's components with their probabilities, and its services with their demands.
struct ServiceSet {
    ServiceSet(std::vector<Probability> component_chances, std::vector<Demand> service_demands)
        : chances(std::move(component_chances)),
          demands(std::move(service_demands)),
          homes(demands.size()),
          copies(chances.size()) {}

    void add(const Problem& problem, const std::vector<int>& components,
             const std::vector<std::vector<int>>& services) {
        const size_t number = groups.size();
        SourceGroup& group = groups.emplace_back(problem, components, services);
        for (size_t site = 0; site < services.size(); ++site) {
            const int node = group.sites()[site];
            group.site_at[node] = int(site);
            for (int service : services[site]) {
                group.demand_at[node] += demands.at(service);
                homes[service] = {number, node};
                if (!group.intact.reaches(node)) group.never_served.push_back(service);
            }
        }
        for (size_t own = 0; own < components.size(); ++own) {
            if (components[own] != kNone) copies.at(components[own]).emplace_back(int(number), int(own));
        }
        bytes_ += group.graph.bytes() + 32 * problem.node_count + 16 * components.size();
    }

    // About the memory that it takes.
    size_t bytes() const { return bytes_; }

    const std::vector<Probability> chances;
    const std::vector<Demand> demands;
    std::deque<SourceGroup> groups;
    std::vector<Home> homes;                               // By service.
    std::vector<std::vector<std::pair<int, int>>> copies;  // Of each component: a group, and its number there.

  private:
    size_t bytes_ = 0;
};

}  // namespace netrel::services
