// The sweep: decide the components one by one, merge equal states, and send decided mass to R or to Q.
#pragma once

#include <map>
#include <optional>

#include "core/diagram.h"
#include "sweep/rule.h"

namespace netrel {

struct Outcome {
    double works = 0, fails = 0;
    double dropped = 0;  // Undecided mass. Under resampling it is already counted, through the states that were drawn.
    bool finished = true;  // False if the sweep gave up at Pruning::most_work; the masses then mean nothing.
    bool complete = true;  // No state was left out.
    bool crowded = false;  // Pruning's width, and not only its allowance, cost some states.
    std::map<Length, double> by_distance;
    std::vector<double> dropped_by_level, resampling_masses;
    std::vector<size_t> states_by_level;  // Those that were kept.
    double work = 0;       // A measure of the effort that does not depend on the machine: about a nanosecond each.
    double roundings = 0;  // The most on any path from the inputs to one of the sums.
};

// Fills `diagram` unless it is null. Given a `floor`, which the terminals' distance cannot be below, the mass that
// works is split by that distance.
Outcome sweep(const Problem& problem, const std::vector<int>& order, const Pruning& pruning,
              std::optional<Length> floor, Diagram* diagram, Control& control);

struct ChosenRule;
Outcome sweep(const Schedule& schedule, const ChosenRule& rule, const Pruning& pruning, Diagram* diagram,
              Control& control);

}  // namespace netrel
