// What a search is after, and the best design that it has met.
#pragma once

#include <optional>

#include "planning/catalogue.h"

namespace netrel::planning {

class Goal {
  public:
    // Among the designs within `budget` and `most_odds`: the best of the cheapest, or else the cheapest of the best.
    Goal(Cost budget, double most_odds, bool cheapest_first)
        : budget_(budget),
          most_odds_(std::min(most_odds * (1 + kTie), std::numeric_limits<double>::max())),
          cheapest_first_(cheapest_first) {}

    bool cheapest_first() const { return cheapest_first_; }
    const std::optional<Design>& best() const { return best_; }

    // No design with higher odds is of use.
    double most_odds() const { return most_odds_; }

    // The most that a design may cost to be of use, if its odds are `least_odds` or more.
    Cost budget(double least_odds = -1) const {
        return best_ && least_odds >= odds(best_->outcome) * (1 - kTie) ? best_->cost - 1 : budget_;
    }

    bool wants(Cost cost, double its_odds) const { return its_odds <= most_odds_ && cost <= budget(its_odds); }

    void offer(const Choice& choice, Cost cost, Probability outcome) {
        if (!wants(cost, odds(outcome))) return;
        best_ = {choice, cost, outcome};
        if (cheapest_first_) {
            budget_ = cost;
        } else {
            most_odds_ = std::min(most_odds_, odds(outcome) * (1 + kTie));
        }
    }

  private:
    Cost budget_;
    double most_odds_;
    bool cheapest_first_;
    std::optional<Design> best_;
};

}  // namespace netrel::planning
