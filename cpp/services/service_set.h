// Services as netrel.reduce.source_groups hands them over: in groups that one search from one node decides.
#pragma once

#include <deque>

#include "branching/search.h"

namespace netrel::services {

using Demand = int64_t;

struct SourceGroup {
    Problem problem;                         // Its first terminal is the source, and the others are its sites.
    std::vector<int> components;             // For each of the problem's, the network's number or kNone.
    std::vector<std::vector<int>> services;  // Of each site.
};

// A feed's tree of shortest paths with everything up.
struct Intact {
    explicit Intact(const branching::SearchGraph& layout, int source);

    ShortestPaths paths;
    std::vector<int> lost;  // Services.
};

struct Rates {
    double failure = 0, repair = 0;
};

// Where a service ends.
struct Home {
    size_t feed;
    int site;
};

// The network's components with their probabilities, and its services with their demands.
struct ServiceSet {
    ServiceSet(std::vector<SourceGroup> all, std::vector<Probability> component_chances,
               std::vector<Demand> service_demands);

    std::span<const int> sites(size_t feed) const { return std::span(feeds[feed].problem.terminals).subspan(1); }
    int source(size_t feed) const { return feeds[feed].problem.terminals[0]; }
    // Of each of the feed's own components, from the network's. What cannot both work and fail has none.
    std::vector<Rates> rates(size_t feed, const std::vector<double>& repair_rates) const;

    const std::vector<SourceGroup> feeds;
    const std::vector<Probability> chances;
    const std::vector<Demand> demands;
    std::deque<branching::SearchGraph> layouts;
    std::deque<Intact> intact;
    std::vector<Home> homes;                               // By service.
    std::vector<std::vector<Demand>> demand_at;            // By feed and node.
    std::vector<std::vector<int>> site_at;                 // By feed and node: its number among the sites, or kNone.
    std::vector<std::vector<std::pair<int, int>>> copies;  // Of each component: a feed, and its number there.
};

// Who is served, in a state that changes one component at a time.
class Supply {
  public:
    Supply(const ServiceSet& feeds, Meter& meter);

    // By 1 when the component goes down, and by -1 when that is undone.
    void block(int component, int by);

    // In rising order. It searches only the subtrees that hang from what is down.
    const std::vector<int>& lost_services();
    // It also lists the components of a path to each site that is served and has a demand, from the sources outwards.
    Demand lost_demand(std::vector<int>& used);

  private:
    void repair(size_t feed);

    const ServiceSet& feeds_;
    Meter& meter_;
    std::deque<branching::Search> searches_;
    std::deque<ShortestPaths> repairs_;
    std::vector<std::vector<int>> tops_;  // By feed: the nodes whose edge in the intact tree is down.
    std::vector<int> loose_, lost_;
    std::vector<char> needed_, is_loose_;
};

}  // namespace netrel::services
