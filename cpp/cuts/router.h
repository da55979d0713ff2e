// Paths between terminals through components that have capacity left: the bound and the test of a cut.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "core/control.h"
#include "cuts/skeleton.h"

namespace netrel::cuts {

using Cut = std::vector<int>;  // Components, in rising order.

constexpr double kInfinite = std::numeric_limits<double>::infinity();

// What a cut must separate: the terminal of rank `from`, and that of rank `to` or, if that is kAnyEarlier, all those
// of lower rank. Ranks follow a breadth-first search, so that an earlier terminal tends to be near.
struct Demand {
    static constexpr int kAnyEarlier = -1;

    int from, to;
};

class Router {
  public:
    // The weight of a component is -log q; one that cannot fail weighs infinitely much.
    Router(const Skeleton& skeleton, std::vector<double> weights, Control& control);

    std::span<const int> terminals() const { return terminals_; }  // By rank.
    int terminal_count() const { return int(terminals_.size()); }
    int centre() const { return rank_[centre_]; }

    // Each component starts with its weight as capacity. Zero takes it down, and infinity keeps it up.
    void set_capacity(int component, double capacity);
    void reset();

    // Routes flow until no path is left or there is `enough`. No cut of the demand weighs less than the result.
    double pack(Demand demand, double enough);

    // Of the paths that the last `pack` used between two terminals.
    Length longest_path() const { return longest_; }

    // After a `pack` that ran out of paths: components that, with those that are down, cut the demand.
    Cut blockers(Demand demand) const;

    // Whether the demand, or the whole network, survives these failures. Capacities are reset.
    bool survives(Demand demand, std::span<const int> failed);
    bool works(std::span<const int> failed);

  private:
    // A slot holds a capacity: 2e and 2e + 1 are the two directions of edge e. A risk uses only slot 2c.
    static int slot_of(int from, Arc arc) { return 2 * arc.edge + (from > arc.node); }

    void fail_only(std::span<const int> failed);
    void change(int slot, double capacity);
    bool open(int from, Arc arc) const;
    bool would_help(Demand demand, int node, Arc arc) const;
    bool is_within_limit();
    bool reaches_all() const;
    const Length* intact_distances(int rank);
    int find_path(Demand demand);
    int spread(int source, int rank_below);
    int shortest(int source, int target, const Length* ahead);

    const Problem& problem_;
    const int centre_;
    std::vector<double> weights_;
    Control& control_;
    bool reversible_;  // Flow can be taken back, which makes it a maximum flow.
    const Graph graph_;
    std::vector<int> terminals_, rank_;
    std::vector<double> left_;
    std::vector<int> changed_;
    std::vector<std::vector<Length>> intact_distances_;  // By rank, once that terminal has been a target.

    ShortestPaths paths_{graph_};
    std::vector<uint64_t> paid_in_;  // The last search that met each risk.
    uint64_t searches_ = 0;
    Length longest_ = 0;
};

}  // namespace netrel::cuts
