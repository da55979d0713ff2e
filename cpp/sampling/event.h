// The event whose probability is sampled, and deciding it in 256 states at once.
#pragma once

#include <span>
#include <vector>

#include "core/problem.h"
#include "sampling/random.h"

namespace netrel::sampling {

// Either that the network fails, and then a component is *marked* when it is down, or that it works, and then a
// component is marked when it is up. In both cases more marks can only bring the event about.
// Nodes and edges are numbered anew, breadth-first from the terminals, so that a search reads memory nearly in order.
// The problem's `required` risks are the caller's business.
class Event {
  public:
    struct Arc {
        int node, edge;
    };

    Event(const Problem& problem, bool failure);

    std::span<const Arc> arcs(int node) const { return {arcs_.data() + first_[node], arcs_.data() + first_[node + 1]}; }
    int node_count() const { return int(first_.size()) - 1; }
    size_t component_count() const { return chances.size(); }

    // What one thread needs to draw and decide states.
    size_t workspace_bytes() const;

    bool failure;
    Length limit;
    // `p` is the chance of a mark.
    std::vector<Probability> chances;
    std::vector<Length> lengths;
    bool unit_lengths = true;
    // Pairs of an edge and the component of one of its risks.
    std::vector<std::pair<int, int>> exposures;
    std::vector<int> terminals;

  private:
    std::vector<int> first_;
    std::vector<Arc> arcs_;
};

class Judge {
  public:
    Judge(const Event& event, Meter& meter);

    // Those of the `asked` lanes in which the event occurs.
    Lanes occurs(const States& marked, const Lanes& asked);

  private:
    struct Arrival {
        Lanes lanes;
        Length distance;
        int node;

        bool operator<(const Arrival& other) const {
            return distance != other.distance ? distance > other.distance : node > other.node;
        }
    };

    void find_usable(const States& marked);
    Lanes without_isolated_terminal(Lanes live);
    Lanes reaching_all(Lanes live);
    Lanes connected(const Lanes& live);
    Lanes within_limit(Lanes live);
    void search(int source, const Lanes& live);
    void search_by_hops(int source, const Lanes& live);
    bool search_by_length(int source, const Lanes& live);

    const Event& event_;
    Meter& meter_;
    std::vector<Lanes> usable_, reached_, entering_;
    std::vector<char> pending_, cleared_;
    // When the last lane reached each node, and the least length that a route still needs from there.
    std::vector<Length> latest_, ahead_;
    std::vector<int> next_level_;
    std::vector<Arrival> arrivals_;
    int lanes_at_once_ = kLanes;
};

}  // namespace netrel::sampling
