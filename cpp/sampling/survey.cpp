#include "sampling/survey.h"

#include <cmath>
#include <numeric>
#include <unordered_set>

#include "sampling/local_cuts.h"
#include "sampling/shrink.h"

namespace netrel::sampling {
namespace {

constexpr uint64_t kSurveyStream = ~uint64_t(0);
constexpr int kBlocksInRound = 64;
// New causes should be seldom enough not to hide each other, and common enough to fill the lanes in a round.
constexpr int kWantedFindsInBlock = 6;
constexpr double kLeastTilt = 1e-3;
// Breaking a listed cause may break an unlisted one that overlaps it, so those are seen less often than they occur.
constexpr double kSafety = 10;
// Past this share, the listed causes may be a small part of a vast family, and the estimate of the rest is not trusted.
constexpr double kMostMissingShare = 0.25;
constexpr size_t kBytesForMember = 48;

struct Round {
    double tilt;
    // The states drawn, scaled down by the share of their new causes that went unexamined.
    double states;
    // Over the new causes, their true probability divided by their tilted one.
    double weight;
};

class Surveyor {
  public:
    Surveyor(const Event& event, uint64_t seed, Control& control)
        : event_(event), control_(control), meter_(control), random_(seed, kSurveyStream), judge_(event, meter_) {
        for (const auto [p, q] : event.chances) {
            if (p > 0 && q > 0) order_.push_back(int(costs_.size()));
            costs_.push_back(p < q ? -std::log(p) : -std::log1p(-q));
        }
    }

    void run(uint64_t steps, double tolerance) {
        if (event_.failure) {
            const Causes cuts = local_cuts(event_, costs_, meter_, steps / 3);
            for (size_t cut = 0; cut < cuts.size(); ++cut) list(cuts[cut], cuts.costs[cut]);
        }
        for (double stride = 0.7; stride < 0.97; stride = std::sqrt(stride)) settle_tilt(stride);
        while (meter_.steps() < steps && result_.missing > tolerance * listed_ && has_room()) {
            settle_tilt(0.97);
            run_round(steps + steps / 2);
            result_.missing = missing();
            control_.set_progress(double(meter_.steps()) / double(steps));
        }
    }

    // The causes, likeliest first, without a tail that would only slow the sampling.
    Survey finish(double tolerance) {
        const Causes all = std::exchange(result_.causes, {});
        std::vector<size_t> ranked(all.size());
        std::iota(ranked.begin(), ranked.end(), 0);
        std::ranges::stable_sort(ranked, {}, [&](size_t cause) { return all.costs[cause]; });
        double dropped = 0;
        while (ranked.size() > 1 && dropped + std::exp(-all.costs[ranked.back()]) <= tolerance * listed_) {
            dropped += std::exp(-all.costs[ranked.back()]);
            ranked.pop_back();
        }
        for (size_t cause : ranked) result_.causes.add(all[cause], all.costs[cause]);
        result_.missing += dropped;
        return std::move(result_);
    }

  private:
    struct Block {
        Lanes listed, unlisted;
        size_t broken = 0;
    };

    bool has_room() const {
        const size_t room = std::min<size_t>(control_.memory() / 2, size_t(1) << 30);
        return result_.causes.members.size() * kBytesForMember < room;
    }

    void list(std::span<const int> cause, double cost) {
        uint64_t hash = 0;
        for (int component : cause) hash ^= mix(component);
        if (cause.empty() || !known_.insert(hash).second) return;
        result_.causes.add(cause, cost);
        listed_ += std::exp(-cost);
        if (cost < least_cost_) {
            least_cost_ = cost;
            likeliest_size_ = cause.size();
        }
    }

    Odds tilted() {
        std::vector<Probability> chances;
        marks_in_state_ = 0;
        for (double cost : costs_) {
            chances.push_back({std::exp(-tilt_ * cost), -std::expm1(-tilt_ * cost)});
            if (cost > 0) marks_in_state_ += chances.back().p;
        }
        meter_.add(12 * costs_.size());
        return Odds(chances);
    }

    // Draws states, breaks each listed cause by taking one mark off, and sees where the event still occurs.
    Block draw(const Odds& odds) {
        Block block;
        odds.draw(marked_, random_, meter_);
        result_.causes.for_each_marked(marked_, meter_, [&](size_t cause, const Lanes& lanes) {
            const std::span<const int> members = result_.causes[cause];
            lanes.for_each([&](int lane) { marked_[members[random_.below(members.size())]].clear(lane); });
            block.listed |= lanes;
            block.broken += lanes.count();
        });
        meter_.add(2 * block.broken);
        block.unlisted = judge_.occurs(marked_, Lanes::all());
        return block;
    }

    // Moves the tilt by the factor `stride` until it passes the point where it is just strong enough.
    void settle_tilt(double stride) {
        const auto too_strong = [&] {
            const Block block = draw(tilted());
            // If breaking takes off many marks, the states are no longer as tilted as they seem.
            const double most_broken = kLanes * marks_in_state_ * std::min(0.1, 0.5 / double(likeliest_size_));
            return block.unlisted.count() > kWantedFindsInBlock || double(block.broken) > most_broken;
        };
        if (too_strong()) {
            do tilt_ = std::min(tilt_ / stride, 1.0);
            while (tilt_ < 1 && too_strong());
        } else {
            do tilt_ = std::max(tilt_ * stride, kLeastTilt);
            while (tilt_ > kLeastTilt && !too_strong());
            tilt_ = std::min(tilt_ / stride, 1.0);
        }
    }

    void run_round(uint64_t until) {
        const Odds odds = tilted();
        Lanes filled;
        gathered_.resize(costs_.size());
        double states = 0, finds = 0, occurrences = 0;
        for (int blocks = 0; blocks < kBlocksInRound && filled.count() < kLanes * 3 / 4; ++blocks) {
            const Block block = draw(odds);
            states += kLanes;
            finds += block.unlisted.count();
            occurrences += (block.listed | block.unlisted).count();
            gather(block.unlisted & ~filled);
            filled |= block.unlisted;
        }
        // For an event that marks can only favour, P(event) <= P(event when tilted) ^ (1 / tilt).
        const double tilted_ceiling = (occurrences + 4 * std::sqrt(occurrences) + 12) / states;
        result_.ceiling = std::min(result_.ceiling, std::pow(tilted_ceiling, 1 / tilt_));

        Round round{tilt_, finds ? states * filled.count() / finds : states, 0};
        if (finds) {
            shuffle_order();
            const double most_cost = least_cost_ + kNegligibleCost;
            for (const Shrunk& cause : shrink(gathered_, filled, order_, costs_, most_cost, judge_, meter_, until)) {
                round.weight += std::exp(-(1 - tilt_) * cause.cost);
                if (cause.complete) list(cause.members, cause.cost);
            }
        }
        rounds_.push_back(round);
    }

    void gather(const Lanes& lanes) {
        if (!lanes.any()) return;
        for (size_t component = 0; component < costs_.size(); ++component) {
            gathered_[component] = (gathered_[component] & ~lanes) | (marked_[component] & lanes);
        }
        meter_.add(costs_.size());
    }

    // Unlikely marks come off first, so that the likelier of two causes is found. Ties fall anew in each round.
    void shuffle_order() {
        for (size_t left = order_.size(); left > 1; --left) std::swap(order_[left - 1], order_[random_.below(left)]);
        std::ranges::stable_sort(order_, std::greater(), [&](int component) { return costs_[component]; });
        meter_.add(30 * order_.size());
    }

    // The last few rounds estimate what was unlisted when they began. To that comes an allowance for causes too
    // unlikely, even when tilted, to have shown up at all.
    double missing() {
        double least = 1, states = 0, weight = 0, weakest_tilt = 0;
        for (auto round = rounds_.rbegin(); round != rounds_.rend(); ++round) {
            states += round->states;
            weight += round->weight;
            weakest_tilt = std::max(weakest_tilt, round->tilt);
            const double seen = kSafety * weight / states;
            if (seen > kMostMissingShare * listed_) continue;
            least = std::min(least, seen + std::pow(kSafety / states, 1 / weakest_tilt));
        }
        meter_.add(10 * rounds_.size());
        return least;
    }

    const Event& event_;
    Control& control_;
    Meter meter_;
    Random random_;
    Judge judge_;
    States marked_, gathered_;
    // -log of each component's chance of a mark, and the components for which a mark is in doubt.
    std::vector<double> costs_;
    std::vector<int> order_;

    Survey result_;
    std::unordered_set<uint64_t> known_;
    std::vector<Round> rounds_;
    double listed_ = 0, least_cost_ = std::numeric_limits<double>::infinity();
    size_t likeliest_size_ = 1;
    double tilt_ = 1, marks_in_state_ = 0;
};

}  // namespace

Survey survey(const Event& event, uint64_t seed, uint64_t steps, double tolerance, Control& control) {
    control.claim(event.workspace_bytes() + (4 * sizeof(Lanes) + 256) * event.component_count());
    Surveyor surveyor(event, seed, control);
    bool cut_short = false;
    try {
        surveyor.run(steps, tolerance);
    } catch (const TimeUp&) {
        cut_short = true;
    }
    Survey result = surveyor.finish(tolerance);
    result.cut_short = cut_short;
    return result;
}

}  // namespace netrel::sampling
