// Iterated local search: change a few links at random, then drop and add greedily by reliability for the money.
#include <cmath>

#include "core/mix.h"
#include "planning/searches.h"

namespace netrel::planning {
namespace {

constexpr int kMostKicks = 4;
// The walk may move to a design up to this share worse, which lets it leave a valley. Valleys are deeper where links
// fail less, so each excursion from the best design takes the next of these.
constexpr double kLeniencies[] = {0.1, 0.4, 1.5};
constexpr double kNoise = 0.5;
constexpr int kRoundsAnExcursion = 300;

double hazard(Probability outcome) { return std::log1p(odds(outcome)); }

class LocalSearch {
  public:
    LocalSearch(const Catalogue& catalogue, const Diagram& diagram, Goal& goal, uint64_t seed, Control& control)
        : catalogue_(catalogue),
          goal_(goal),
          control_(control),
          evaluator_(catalogue, diagram, control),
          counter_(mix(seed)),
          held_(catalogue.size()) {
        const Choice relevant = relevant_candidates(catalogue, diagram);
        for (int candidate = 0; candidate < catalogue.size(); ++candidate) {
            if (relevant[candidate]) movable_.push_back(candidate);
        }
    }

    void run(Choice start, int patience) {
        design_.choice = std::move(start);
        look_around();
        settle();
        Design current = design_;
        noise_ = kNoise;
        for (int idle = 0; idle < patience && !movable_.empty(); ++idle) {
            control_.set_progress(double(idle) / patience);
            const std::optional<Design> before = goal_.best();
            design_ = before && idle % kRoundsAnExcursion == 0 ? *before : current;
            current = design_;
            kick();
            settle();
            const double leniency = kLeniencies[idle / kRoundsAnExcursion % std::size(kLeniencies)];
            if (is_acceptable(current, leniency * random() * random())) current = design_;
            if (goal_.best() && (!before || before->choice != goal_.best()->choice)) idle = -1;
        }
    }

  private:
    double random() { return unit_interval(mix(counter_++)); }
    bool meets_target(Probability outcome) const { return odds(outcome) <= goal_.most_odds(); }

    void look_around() {
        design_.outcome = evaluator_.evaluate_with_flips(design_.choice);
        design_.cost = catalogue_.cost(design_.choice);
        goal_.offer(design_.choice, design_.cost, design_.outcome);
        for (int candidate : movable_) {
            const Cost change = design_.choice[candidate] ? -catalogue_.costs[candidate] : catalogue_.costs[candidate];
            design_.choice[candidate] ^= 1;
            goal_.offer(design_.choice, design_.cost + change, evaluator_.flipped(candidate));
            design_.choice[candidate] ^= 1;
        }
    }

    // Flipped links are held for a while, or the greedy steps would undo the kick at once.
    void kick() {
        std::ranges::fill(held_, false);
        for (int kicks = 1 + int(random() * kMostKicks); kicks > 0; --kicks) {
            const bool drop = random() < 0.4;
            std::vector<int> side;
            std::ranges::copy_if(movable_, std::back_inserter(side), [&](int c) { return design_.choice[c] == drop; });
            if (side.empty()) continue;
            const int candidate = side[size_t(random() * double(side.size()))];
            design_.choice[candidate] ^= 1;
            held_[candidate] = true;
        }
        look_around();
    }

    void settle() {
        const auto any = [](int) { return true; };
        const auto still_works = [&](int candidate) { return evaluator_.flipped(candidate).p > 0; };
        while (design_.outcome.p == 0 && step(true, any)) {
        }
        if (goal_.cheapest_first()) {
            while (!meets_target(design_.outcome) && step(true, any)) {
            }
            while (step(false, [&](int candidate) { return meets_target(evaluator_.flipped(candidate)); })) {
            }
            return;
        }
        while (design_.cost > goal_.budget() && step(false, still_works)) {
        }
        while (
            step(true, [&](int candidate) { return design_.cost + catalogue_.costs[candidate] <= goal_.budget(); })) {
        }
    }

    // Adds the allowed link that gives most for the money, or drops the one that gives least.
    template <class Allowed>
    bool step(bool add, Allowed allowed) {
        int chosen = kNone;
        std::pair<bool, double> best;
        for (int candidate : movable_) {
            if (design_.choice[candidate] == add || !allowed(candidate)) continue;
            const std::pair rank(bool(held_[candidate]), add ? -worth(candidate) : worth(candidate));
            if (chosen == kNone || rank < best) std::tie(chosen, best) = std::pair(candidate, rank);
        }
        if (chosen == kNone) return false;
        design_.choice[chosen] ^= 1;
        look_around();
        return true;
    }

    double worth(int candidate) {
        const Probability other = evaluator_.flipped(candidate);
        // While the design never works, any link that makes it work is worth more than those that do not.
        const double change =
            design_.outcome.p == 0 ? (other.p > 0 ? 1 : 1e-30) : std::abs(hazard(other) - hazard(design_.outcome));
        return change * (1 + noise_ * random()) / (double(catalogue_.costs[candidate]) + 1e-9);
    }

    bool is_acceptable(const Design& current, double leniency) const {
        if (design_.outcome.p == 0) return false;
        // Cost moves far less than the odds do, in proportion.
        if (goal_.cheapest_first() || current.cost > goal_.budget()) {
            return double(design_.cost) <= double(current.cost) * (1 + leniency / 4);
        }
        return design_.cost <= goal_.budget() && hazard(design_.outcome) <= hazard(current.outcome) * (1 + leniency);
    }

    const Catalogue& catalogue_;
    Goal& goal_;
    Control& control_;
    Evaluator evaluator_;
    uint64_t counter_;
    double noise_ = 0;
    std::vector<int> movable_;
    Choice held_;
    Design design_;
};

}  // namespace

void search_locally(const Catalogue& catalogue, const Diagram& diagram, Goal& goal, const Candidates& start,
                    int patience, uint64_t seed, Control& control) {
    LocalSearch(catalogue, diagram, goal, seed, control).run(catalogue.choice_of(start), patience);
}

}  // namespace netrel::planning
