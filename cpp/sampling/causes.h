// A cause is a set of components whose marks bring the event about: a cut for failure, a pathset for working.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "sampling/random.h"

namespace netrel::sampling {

struct Causes {
    // Cause i is members[ends[i - 1] .. ends[i]).
    std::vector<int> members, ends;
    // -log of each cause's probability, which may be too small for a double.
    std::vector<double> costs;

    size_t size() const { return ends.size(); }

    std::span<const int> operator[](size_t cause) const {
        return {members.data() + (cause ? ends[cause - 1] : 0), members.data() + ends[cause]};
    }

    void add(std::span<const int> cause, double cost) {
        members.insert(members.end(), cause.begin(), cause.end());
        ends.push_back(int(members.size()));
        costs.push_back(cost);
    }

    // Calls visit(cause, lanes) for each cause that is wholly marked in some lanes.
    template <class Visit>
    void for_each_marked(const States& marked, Meter& meter, Visit visit) const {
        uint64_t steps = 2 * size();
        vectorised([&] {
            for (size_t cause = 0; cause < size(); ++cause) {
                Lanes lanes = Lanes::all();
                for (int component : (*this)[cause]) {
                    ++steps;
                    lanes &= marked[component];
                    if (!lanes.any()) break;
                }
                if (lanes.any()) visit(cause, lanes);
            }
        });
        meter.add(steps);
    }
};

// Chooses among causes in proportion to their probability.
class Lottery {
  public:
    Lottery() = default;

    explicit Lottery(const Causes& causes) {
        if (!causes.size()) return;
        const double least = std::ranges::min(causes.costs);
        double total = 0;
        for (double cost : causes.costs) cumulative_.push_back(total += std::exp(least - cost));
    }

    // Marks one cause in each of the first `lanes`.
    void plant(const Causes& causes, States& marked, int lanes, Random& random, Meter& meter) const {
        uint64_t steps = 0;
        for (int lane = 0; lane < lanes; ++lane) {
            const double point = random.uniform() * cumulative_.back();
            const auto cause = causes[std::ranges::lower_bound(cumulative_, point) - cumulative_.begin()];
            for (int component : cause) marked[component].set(lane);
            steps += kStepsToChoose + cause.size() / 2;
        }
        meter.add(steps);
    }

  private:
    static constexpr uint64_t kStepsToChoose = 10;

    std::vector<double> cumulative_;
};

// A cause less likely than the likeliest by this much, in -log, is not worth listing.
constexpr double kNegligibleCost = 46;

}  // namespace netrel::sampling
