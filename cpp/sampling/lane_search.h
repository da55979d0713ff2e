// Deciding an event in 256 states at once. One pass serves all lanes, which is why this is not ShortestPaths.
#pragma once

#include "sampling/event.h"
#include "sampling/random.h"

namespace netrel::sampling {

class LaneSearch {
  public:
    LaneSearch(const Event& event, Meter& meter);

    // What one thread needs to draw and decide states.
    static size_t bytes(const Event& event);

    // Those of the `asked` lanes in which the event occurs.
    Lanes occurs(const States& marked, const Lanes& asked);

    // For each terminal, by its node, the lanes in which a path within the limit leads there from `source`, another
    // terminal. Of two terminals, only the first may be the source.
    const States& reached(const States& marked, int source);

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
    Lanes connected(int source, const Lanes& live);
    Lanes within_limit(Lanes live);
    void search(int source, const Lanes& live);
    void search_by_hops(int source, const Lanes& live);
    bool search_by_length(int source, const Lanes& live);

    const Event& event_;
    const Graph& graph_;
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
