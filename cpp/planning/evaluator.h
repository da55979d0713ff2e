// One design on the diagram: its R and Q, those of its neighbours, and the cuts that it is likely to fail by.
#pragma once

#include "planning/catalogue.h"

namespace netrel::planning {

using Cut = std::vector<int>;  // Components, in rising order, whose failure is the network's.

// Whether each candidate can change the outcome at all. The diagram must be reduced.
Choice relevant_candidates(const Catalogue& catalogue, const Diagram& diagram);

class Evaluator {
  public:
    Evaluator(const Catalogue& catalogue, const Diagram& diagram, Control& control);

    size_t size() const { return values_.size(); }

    Probability evaluate(const Choice& choice);

    // Also finds, for each candidate, the outcome with that one added or dropped.
    Probability evaluate_with_flips(const Choice& choice);
    Probability flipped(int candidate) const { return flipped_[candidate]; }

    // Minimal cuts of the network with all candidates, drawn from the failures of this design. It must be able to fail.
    std::vector<Cut> draw_cuts(const Choice& choice, int count, uint64_t seed);

  private:
    Probability fill_values(const Choice& choice);
    template <class Visit>
    Probability push_mass(const Choice& choice, Visit visit);
    bool fails(const std::vector<uint8_t>& is_down) const;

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
