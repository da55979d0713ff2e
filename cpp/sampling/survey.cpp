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
constexpr double kLeastTilt = 1e-3, kFinestStride = 0.97;
// Breaking a listed cause may break an unlisted one that overlaps it, so those are seen less often than they occur.
// The latest finds stand in for them in measuring how much less, and the tilt stops short of hiding them altogether.
constexpr size_t kStandIns = 32;
constexpr double kLeastSurvival = 0.04;
constexpr double kSafety = 6;
// Past this share, the listed causes may be a small part of a vast family, and the estimate of the rest is not trusted.
constexpr double kMostMissingShare = 0.25;
constexpr double kPoorShare = 0.01, kBeyondCrude = 1e-5;
constexpr size_t kBytesForMember = 48;

struct Round {
    double tilt;
    // The states drawn, scaled down by the shares of new causes that get broken and that went unexamined.
    double states;
    // Over the new causes, their true probability divided by their tilted one.
    double weight;
    // The probability of the causes that turned up as variants of listed ones.
    double variants;
};

// A way to draw states. A variant of a listed cause, such as the cut with a node in place of a link, mostly occurs
// together with others of its family and is broken with them. It shows under a weaker tilt, with a relative `planted`.
struct Probe {
    bool planted;
    double tilt = 1;
};

struct Harvest {
    double states = 0, finds = 0, occurrences = 0;
    std::vector<Shrunk> causes;
};

class Surveyor {
  public:
    Surveyor(const Event& event, uint64_t seed, Control& control)
        : event_(event), control_(control), meter_(control), random_(seed, kSurveyStream), search_(event, meter_) {
        for (const auto [p, q] : event.chances) {
            if (p > 0 && q > 0) order_.push_back(int(costs_.size()));
            costs_.push_back(p < q ? -std::log(p) : -std::log1p(-q));
        }
    }

    void run(uint64_t steps, double tolerance) {
        if (event_.failure) {
            const Causes cuts = local_cuts(event_, costs_, meter_, steps / 3);
            for (size_t cut = 0; cut < cuts.size(); ++cut) list(cuts[cut], cuts.costs[cut]);
            local_count_ = result_.causes.size();
        }
        for (double stride = 0.7; stride < kFinestStride; stride = std::sqrt(stride)) settle(open_, stride);
        while (meter_.steps() < (is_poor() ? 2 * steps : steps) && result_.missing > tolerance * listed_ &&
               has_room()) {
            run_round(2 * steps + steps / 4);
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
        result_.steps = meter_.steps();
        return std::move(result_);
    }

  private:
    struct Block {
        Lanes listed, unlisted;
        size_t broken = 0;
    };

    bool is_poor() const { return listed_ < kBeyondCrude && result_.missing > kPoorShare * listed_; }

    bool has_room() const {
        const size_t room = std::min<size_t>(control_.memory() / 2, size_t(1) << 30);
        return result_.causes.members.size() * kBytesForMember < room;
    }

    // False if it is known.
    bool list(std::span<const int> cause, double cost) {
        uint64_t hash = 0;
        for (int component : cause) hash ^= mix(component);
        if (cause.empty() || !known_.insert(hash).second) return false;
        result_.causes.add(cause, cost);
        listed_ += std::exp(-cost);
        if (cost < least_cost_) {
            least_cost_ = cost;
            likeliest_size_ = cause.size();
        }
        return true;
    }

    Odds tilted(double tilt) {
        std::vector<Probability> chances;
        marks_in_state_ = 0;
        for (double cost : costs_) {
            chances.push_back({std::exp(-tilt * cost), -std::expm1(-tilt * cost)});
            if (cost > 0) marks_in_state_ += chances.back().p;
        }
        meter_.add(12 * costs_.size());
        return Odds(chances);
    }

    void break_cause(size_t cause, const Lanes& lanes) {
        const std::span<const int> members = result_.causes[cause];
        lanes.for_each([&](int lane) { marked_[members[random_.below(members.size())]].clear(lane); });
    }

    // The share of states holding an unlisted cause in which it outlasts the breaking of the listed ones.
    double survival(const Odds& odds) {
        const Causes& causes = result_.causes;
        const size_t found = causes.size() - local_count_;
        const size_t count = std::min(found ? found : local_count_, kStandIns);
        if (!count) return 1;
        const size_t first = found ? causes.size() - count : 0;

        odds.draw(marked_, random_, meter_);
        States own(count);
        for (int lane = 0; lane < kLanes; ++lane) own[lane % count].set(lane);
        for (size_t i = 0; i < count; ++i) {
            for (int component : causes[first + i]) marked_[component] |= own[i];
        }
        causes.for_each_marked(marked_, meter_, [&](size_t cause, const Lanes& lanes) {
            break_cause(cause, cause >= first && cause < first + count ? lanes & ~own[cause - first] : lanes);
        });
        meter_.add(4 * kLanes);
        int survivors = 0;
        for (size_t i = 0; i < count; ++i) {
            for (int component : causes[first + i]) own[i] &= marked_[component];
            survivors += own[i].count();
        }
        return double(survivors) / kLanes;
    }

    // Draws states, breaks each listed cause by taking one mark off, and sees where the event still occurs.
    Block draw(const Odds& odds, bool planted) {
        Block block;
        odds.draw(marked_, random_, meter_);
        if (planted) lottery_.plant(result_.causes, marked_, kLanes, random_, meter_);
        result_.causes.for_each_marked(marked_, meter_, [&](size_t cause, const Lanes& lanes) {
            break_cause(cause, lanes);
            block.listed |= lanes;
            block.broken += lanes.count();
        });
        meter_.add(2 * block.broken);
        block.unlisted = search_.occurs(marked_, Lanes::all());
        return block;
    }

    // Moves the tilt by the factor `stride` until it is just short of too strong.
    void settle(Probe& probe, double stride) {
        const auto too_strong = [&] {
            const Odds odds = tilted(probe.tilt);
            const Block block = draw(odds, probe.planted);
            // If breaking takes off many marks, the states are no longer as tilted as they seem.
            const double share = std::min(0.1, 0.5 / double(likeliest_size_));
            const double most_broken = kLanes * (probe.planted ? 2 + share * marks_in_state_ : share * marks_in_state_);
            return block.unlisted.count() > kWantedFindsInBlock || double(block.broken) > most_broken ||
                   survival(odds) < kLeastSurvival;
        };
        const auto weaken = [&] { return probe.tilt = std::min(probe.tilt / stride, 1.0); };
        const auto strengthen = [&] { return probe.tilt = std::max(probe.tilt * stride, kLeastTilt); };
        if (too_strong()) {
            while (weaken() < 1 && too_strong()) continue;
        } else {
            while (strengthen() > kLeastTilt && !too_strong()) continue;
            weaken();
        }
    }

    void run_round(uint64_t until) {
        const Harvest open = harvest(open_, until);
        // For an event that marks can only favour, P(event) <= P(event when tilted) ^ (1 / tilt).
        const double tilted_ceiling = (open.occurrences + 4 * std::sqrt(open.occurrences) + 12) / open.states;
        result_.ceiling = std::min(result_.ceiling, std::pow(tilted_ceiling, 1 / open_.tilt));

        const double examined = open.finds ? double(open.causes.size()) / open.finds : 1;
        Round round{open_.tilt, open.states * examined * survival(tilted(open_.tilt)), 0, 0};
        for (const Shrunk& cause : open.causes) {
            round.weight += std::exp(-(1 - open_.tilt) * cause.cost);
            if (cause.complete) list(cause.members, cause.cost);
        }
        if (result_.causes.size()) {
            lottery_ = Lottery(result_.causes);
            meter_.add(5 * result_.causes.size());
            if (rounds_.empty()) planted_.tilt = open_.tilt;
            for (const Shrunk& cause : harvest(planted_, until).causes) {
                if (!cause.complete || list(cause.members, cause.cost)) round.variants += std::exp(-cause.cost);
            }
        }
        // A round that ran out of steps has only parts of its causes, which say nothing about their probability.
        if (meter_.steps() < until) rounds_.push_back(round);
    }

    // Draws until most lanes have had an unlisted cause, and shrinks one state from each.
    Harvest harvest(Probe& probe, uint64_t until) {
        settle(probe, kFinestStride);
        const Odds odds = tilted(probe.tilt);
        Harvest harvest;
        Lanes filled;
        gathered_.resize(costs_.size());
        for (int blocks = 0; blocks < kBlocksInRound && filled.count() < kLanes * 3 / 4; ++blocks) {
            const Block block = draw(odds, probe.planted);
            harvest.states += kLanes;
            harvest.finds += block.unlisted.count();
            harvest.occurrences += (block.listed | block.unlisted).count();
            gather(block.unlisted & ~filled);
            filled |= block.unlisted;
        }
        if (filled.any()) {
            shuffle_order();
            const double most_cost = least_cost_ + kNegligibleCost;
            harvest.causes = shrink(gathered_, filled, order_, costs_, most_cost, search_, meter_, until);
        }
        return harvest;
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
        double least = 1, states = 0, weight = 0, variants = 0, count = 0, weakest_tilt = 0;
        for (auto round = rounds_.rbegin(); round != rounds_.rend(); ++round) {
            states += round->states;
            weight += round->weight;
            variants += round->variants;
            weakest_tilt = std::max(weakest_tilt, round->tilt);
            ++count;
            if (states <= kSafety) continue;
            const double seen = kSafety * (weight / states + variants / count);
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
    LaneSearch search_;
    States marked_, gathered_;
    // -log of each component's chance of a mark, and the components for which a mark is in doubt.
    std::vector<double> costs_;
    std::vector<int> order_;

    Survey result_;
    std::unordered_set<uint64_t> known_;
    std::vector<Round> rounds_;
    double listed_ = 0, least_cost_ = kInfinite;
    size_t likeliest_size_ = 1, local_count_ = 0;
    Probe open_{false}, planted_{true};
    Lottery lottery_;
    double marks_in_state_ = 0;
};

}  // namespace

Survey survey(const Event& event, uint64_t seed, uint64_t steps, double tolerance, Control& control) {
    control.claim(LaneSearch::bytes(event) + (4 * sizeof(Lanes) + 256) * event.component_count());
    Surveyor surveyor(event, seed, control);
    try {
        surveyor.run(steps, tolerance);
    } catch (const TimeUp&) {
        // What was listed until then is still of use.
    }
    return surveyor.finish(tolerance);
}

}  // namespace netrel::sampling
