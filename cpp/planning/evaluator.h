// One design on the diagram: its R and Q, those of its neighbours, and the cuts that it is likely to fail by.
#pragma once

#include "core/mix.h"
#include "planning/catalogue.h"

namespace netrel::planning {

constexpr Diagram::Arc kFirstNode = Diagram::kFirstNode;
constexpr size_t kWideLevel = 1 << 14;

inline Probability blend(Probability link, Probability down, Probability up) {
    return {link.q * down.p + link.p * up.p, link.q * down.q + link.p * up.q};
}

inline void add(Probability& sum, double mass, Probability value) {
    sum.p += mass * value.p;
    sum.q += mass * value.q;
}

// Whether each candidate can change the outcome at all. The diagram must be reduced.
inline Choice relevant_candidates(const Catalogue& catalogue, const Diagram& diagram) {
    Choice relevant(catalogue.size());
    for (const Diagram::Level& level : diagram.levels) {
        const int candidate = catalogue.candidate_of[level.variable];
        if (candidate == Catalogue::kFixed || catalogue.problem.probability(level.variable).p == 0) continue;
        relevant[candidate] = std::ranges::any_of(level.nodes, [](Diagram::Node node) { return node.down != node.up; });
    }
    return relevant;
}

class Evaluator {
  public:
    Evaluator(const Catalogue& catalogue, const Diagram& diagram, Control& control)
        : catalogue_(catalogue),
          diagram_(diagram),
          control_(control),
          claim_(control, (diagram.size() + diagram.width()) * sizeof(Probability)),
          starts_{0},
          mass_(kFirstNode + diagram.width()),
          next_mass_(mass_.size()) {
        for (const Diagram::Level& level : diagram.levels)
            starts_.push_back(starts_.back() + kFirstNode + level.nodes.size());
        values_.resize(starts_.back() + kFirstNode);
        for (size_t start : starts_) {
            values_[start + Diagram::kFails] = {0, 1};
            values_[start + Diagram::kWorks] = {1, 0};
        }
    }

    size_t size() const { return values_.size(); }

    Probability evaluate(const Choice& choice) {
        control_.check();
        for (size_t level = diagram_.levels.size(); level-- > 0;) {
            const auto& [variable, nodes] = diagram_.levels[level];
            if (nodes.size() > kWideLevel) control_.check();
            const Probability link = catalogue_.probability(variable, choice);
            const Probability* below = values(level + 1);
            Probability* here = values(level) + kFirstNode;
            for (const Diagram::Node node : nodes) *here++ = blend(link, below[node.down], below[node.up]);
        }
        return values(0)[diagram_.root];
    }

    // Also finds, for each candidate, the outcome with that one added or dropped.
    Probability evaluate_with_flips(const Choice& choice) {
        const Probability outcome = evaluate(choice);
        flipped_.assign(catalogue_.size(), outcome);
        std::fill(mass_.begin(), mass_.end(), 0);
        mass_[diagram_.root] = 1;
        for (size_t level = 0; level < diagram_.levels.size(); ++level) {
            const auto& [variable, nodes] = diagram_.levels[level];
            if (nodes.size() > kWideLevel) control_.check();
            std::copy_n(mass_.begin(), kFirstNode, next_mass_.begin());
            std::fill_n(next_mass_.begin() + kFirstNode, diagram_.size_of(level + 1), 0);
            const Probability link = catalogue_.probability(variable, choice);
            const Probability* below = values(level + 1);
            const int candidate = catalogue_.candidate_of[variable];
            Probability down{mass_[Diagram::kWorks], mass_[Diagram::kFails]}, up = down;
            for (size_t index = 0; index < nodes.size(); ++index) {
                const double mass = mass_[kFirstNode + index];
                if (mass == 0) continue;
                next_mass_[nodes[index].down] += link.q * mass;
                next_mass_[nodes[index].up] += link.p * mass;
                if (candidate == Catalogue::kFixed) continue;
                add(down, mass, below[nodes[index].down]);
                add(up, mass, below[nodes[index].up]);
            }
            std::swap(mass_, next_mass_);
            if (candidate == Catalogue::kFixed) continue;
            flipped_[candidate] = choice[candidate] ? down : blend(catalogue_.problem.probability(variable), down, up);
        }
        return outcome;
    }

    Probability flipped(int candidate) const { return flipped_[candidate]; }

    // Minimal cuts of the network with all candidates, drawn from the failures of this design. It must be able to fail.
    std::vector<Cut> draw_cuts(const Choice& choice, int count, uint64_t seed) {
        evaluate(choice);
        std::vector<Cut> cuts;
        for (uint64_t counter = mix(seed); count-- > 0;) {
            control_.check();
            std::vector<uint8_t> is_down(catalogue_.problem.component_count());
            Cut failed;
            Diagram::Arc arc = diagram_.root;
            for (size_t level = 0; arc >= kFirstNode; ++level) {
                const int variable = diagram_.levels[level].variable;
                const Diagram::Node node = diagram_.levels[level].nodes[arc - kFirstNode];
                const double by_failing = catalogue_.probability(variable, choice).q * values(level + 1)[node.down].q;
                is_down[variable] = unit_interval(mix(counter++)) * values(level)[arc].q < by_failing;
                if (is_down[variable]) failed.push_back(variable);
                arc = is_down[variable] ? node.down : node.up;
            }
            if (arc != Diagram::kFails) continue;
            // Mending the unlikeliest failures first leaves the likeliest cut.
            std::ranges::stable_sort(failed, {},
                                     [&](int component) { return catalogue_.probability(component, choice).q; });
            Cut& cut = cuts.emplace_back();
            for (int component : failed) {
                is_down[component] = false;
                is_down[component] = !fails(is_down);
                if (is_down[component]) cut.push_back(component);
            }
            std::ranges::sort(cut);
        }
        return cuts;
    }

  private:
    bool fails(const std::vector<uint8_t>& is_down) const {
        Diagram::Arc arc = diagram_.root;
        for (auto level = diagram_.levels.begin(); arc >= kFirstNode; ++level) {
            const Diagram::Node node = level->nodes[arc - kFirstNode];
            arc = is_down[level->variable] ? node.down : node.up;
        }
        return arc == Diagram::kFails;
    }

    // By arc out of the level above, sinks included.
    Probability* values(size_t level) { return &values_[starts_[level]]; }

    const Catalogue& catalogue_;
    const Diagram& diagram_;
    Control& control_;
    Claim claim_;
    std::vector<size_t> starts_;
    std::vector<Probability> values_, flipped_;
    std::vector<double> mass_, next_mass_;
};

}  // namespace netrel::planning
