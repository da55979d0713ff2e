// Reliability within two hops for a few terminals, in time linear in the other nodes.
#include "closed_forms/closed_forms.h"

namespace netrel {
namespace {

// A set of terminals, or of pairs of them, with its probability.
struct Outcome {
    unsigned set;
    double mass;
};

unsigned pair_bit(int a, int b) { return 1u << (b * (b - 1) / 2 + a); }

// Each set of these links that can be the working ones.
std::vector<Outcome> working_sets(const std::vector<Probability>& links) {
    std::vector<Outcome> outcomes{{0, 1}};
    for (size_t link = 0; link < links.size(); ++link) {
        if (links[link].p == 0) continue;
        for (size_t i = 0, known = outcomes.size(); i < known; ++i) {
            outcomes.push_back({outcomes[i].set | 1u << link, outcomes[i].mass * links[link].p});
            outcomes[i].mass *= links[link].q;
        }
    }
    return outcomes;
}

// The pairs within each set of terminals.
std::vector<unsigned> pairs_within(int terminal_count) {
    std::vector<unsigned> pairs(1u << terminal_count);
    for (unsigned set = 0; set < pairs.size(); ++set) {
        for (int b = 0; b < terminal_count; ++b) {
            for (int a = 0; a < b; ++a) {
                if (set >> a & set >> b & 1) pairs[set] |= pair_bit(a, b);
            }
        }
    }
    return pairs;
}

// The pairs that these links among the terminals join, directly or through a third terminal.
unsigned joined_by(unsigned links, int terminal_count, const std::vector<unsigned>& within) {
    unsigned joined = links;
    for (int middle = 0; middle < terminal_count; ++middle) {
        unsigned neighbours = 0;
        for (int other = 0; other < terminal_count; ++other) {
            if (links & within[1u << middle | 1u << other]) neighbours |= 1u << other;
        }
        joined |= within[neighbours];
    }
    return joined;
}

}  // namespace

// The state is the set of pairs joined so far. A relay adds the pairs among the terminals that it reaches.
Probability within_two_hops(int terminal_count, const std::vector<Probability>& direct,
                            const std::vector<Relay>& relays, Control& control) {
    const std::vector<unsigned> within = pairs_within(terminal_count);
    const unsigned all = within.back();
    std::vector<double> masses(all + 1);
    for (auto [links, mass] : working_sets(direct)) masses[joined_by(links, terminal_count, within)] += mass;

    for (const Relay& relay : relays) {
        control.check();
        std::vector<Outcome> gains;
        double no_gain = relay.node.q;
        for (auto [reached, mass] : working_sets(relay.links)) {
            if (within[reached]) {
                gains.push_back({within[reached], mass * relay.node.p});
            } else {
                no_gain += mass * relay.node.p;
            }
        }
        // Mass moves only to larger sets, so going downwards updates in place.
        for (unsigned joined = all; joined-- > 0;) {
            const double mass = masses[joined];
            if (mass == 0) continue;
            masses[joined] = mass * no_gain;
            for (const Outcome& gain : gains) masses[joined | gain.set] += mass * gain.mass;
        }
    }

    double fails = 0;
    for (unsigned joined = 0; joined < all; ++joined) fails += masses[joined];
    return {masses[all], fails};
}

}  // namespace netrel
