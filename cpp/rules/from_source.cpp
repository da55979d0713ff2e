// From one source to all other terminals, over links that may be one-way. Without a limit every length is 0.
//
// A state has the frontier nodes that the source has reached, with their distances, and for each frontier node the
// *ways* there from other frontier nodes that could still bring it nearer. A terminal that leaves the frontier before
// it is reached leaves its ways behind as a *debt*, which is paid once a path from the source takes one of them.
#include <array>
#include <bit>

#include "graph/shortest_paths.h"
#include "rules/rules.h"
#include "rules/with_risks.h"

namespace netrel {
namespace {

constexpr int kMostSlots = 64;

constexpr Word bit(int slot) { return Word(1) << slot; }

void for_bits(Word slots, auto visit) {
    for (; slots; slots &= slots - 1) visit(std::countr_zero(slots));
}

// The frontier after one step.
struct Frontier {
    Word entered_later = 0, left_later = 0;  // The slots that a later link can lead into, and out of.
    Word terminals = 0;
    bool has_met_source = false;
    // By slot, with everything up: the distance from the source, and to the nearest other terminal.
    std::vector<Length> behind, ahead;
};

std::vector<Frontier> frontiers_of(const Problem& problem, const Schedule& schedule, Length limit) {
    const Graph graph(problem), reversed = graph.reversed();
    const int source = problem.terminals[0];
    ShortestPaths behind(graph), ahead(reversed);
    behind.search(source, limit);
    for (int terminal : std::span(problem.terminals).subspan(1)) ahead.offer(terminal, 0, kNone);
    ahead.search_from_offers(limit);
    std::vector<int> entries(problem.node_count), exits(problem.node_count);
    const auto count = [&](const Step& step, int by) {
        const Edge& edge = problem.edges[step.variable];
        exits[edge.u] += by, entries[edge.v] += by;
        if (!edge.one_way) exits[edge.v] += by, entries[edge.u] += by;
    };
    for (const Step& step : schedule.steps) {
        if (step.kind == Step::Kind::kLink) count(step, 1);
    }
    std::vector<Frontier> frontiers;
    Frontier now;
    now.behind = now.ahead = std::vector<Length>(schedule.slot_count);
    for (const Step& step : schedule.steps) {
        if (step.kind == Step::Kind::kLink) {
            count(step, -1);
            for (const End& end : {step.u, step.v}) {
                const auto set = [&](Word& slots, bool is_in) {
                    slots = is_in ? slots | bit(end.slot) : slots & ~bit(end.slot);
                };
                set(now.entered_later, entries[end.node] && end.node != source), set(now.left_later, exits[end.node]);
                set(now.terminals, !end.leaves && end.node != source &&
                                       (end.enters ? end.terminal >= 0 : now.terminals & bit(end.slot)));
                now.has_met_source |= end.node == source;
                now.behind[end.slot] = behind.distance(end.node), now.ahead[end.slot] = ahead.distance(end.node);
            }
        }
        frontiers.push_back(now);
    }
    return frontiers;
}

template <bool kLimited>
class FromSource {
  public:
    static constexpr int kWords = kVaryingWords;

    FromSource(const Problem& problem, const Schedule& schedule)
        : problem_(&problem),
          limit_(kLimited ? problem.limit : 0),
          frontiers_(std::make_shared<std::vector<Frontier>>(frontiers_of(problem, schedule, limit_))),
          is_terminal_(problem.node_count),
          ways_(kMostSlots) {
        for (int node : std::span(problem.terminals).subspan(1)) is_terminal_[node] = true;
    }

    Child root() {
        key_.assign(2, 0);
        return Child::lives(key_);
    }

    void begin(const Step& step, size_t level) { step_ = &step, after_ = &(*frontiers_)[level]; }
    void load(Key state) { state_ = state; }
    bool idle() const { return false; }

    Child child(bool up) {
        read();
        const Step& step = *step_;
        for (const End* end : {&step.u, &step.v}) {
            if (end->enters && end->node == problem_->terminals[0]) reached_.offer(end->slot, 0);
        }
        if (up) {
            const Edge& edge = problem_->edges[step.variable];
            if (!edge.one_way || edge.u == step.u.node) add_arc(step.u.slot, step.v.slot);
            if (!edge.one_way || edge.u == step.v.node) add_arc(step.v.slot, step.u.slot);
        }
        for (const End* end : {&step.u, &step.v}) {
            if (!end->leaves || !is_terminal_[end->node] || reached_.has(end->slot)) continue;
            debts_.push_back(with_ways_ & bit(end->slot) ? ways_[end->slot] : Ways{});
        }
        if (!prune()) return Child::fails();
        const bool is_owed = !debts_.empty() || step.terminals_ahead || (after_->terminals & ~reached_.slots);
        if (!is_owed) return Child::works();
        if (after_->has_met_source && !(reached_.slots & after_->left_later)) return Child::fails();
        return Child::lives(written());
    }

  private:
    // Some slots, each with a length.
    struct Ways {
        Word slots = 0;
        std::array<Length, kLimited ? kMostSlots : 0> lengths;

        bool has(int slot) const { return slots & bit(slot); }

        Length operator[]([[maybe_unused]] int slot) const {
            if constexpr (kLimited) return lengths[slot];
            return 0;
        }

        void offer(int slot, [[maybe_unused]] Length length) {
            if constexpr (kLimited) lengths[slot] = has(slot) ? std::min(lengths[slot], length) : length;
            slots |= bit(slot);
        }

        // Whether whatever pays `other` pays this too.
        bool follows_from(const Ways& other) const {
            bool follows = !(other.slots & ~slots);
            if (kLimited && follows) for_bits(other.slots, [&](int slot) { follows &= (*this)[slot] <= other[slot]; });
            return follows;
        }

        bool operator<(const Ways& other) const {
            if (slots != other.slots) return slots < other.slots;
            for (Word rest = slots; rest; rest &= rest - 1) {
                const int slot = std::countr_zero(rest);
                if ((*this)[slot] != other[slot]) return (*this)[slot] < other[slot];
            }
            return false;
        }
    };

    void add_arc(int from, int to) {
        const Length length = kLimited ? step_->length : 0;
        if (length > limit_) return;
        Ways starts = with_ways_ & bit(from) ? ways_[from] : Ways{};
        starts.offer(from, 0);
        const Length arrival = reached_.has(from) ? reached_[from] + length : kUnreached;
        // Returns the distance from the source over the new arc.
        const auto extend = [&](Ways& ways, Length rest) {
            for_bits(starts.slots, [&](int start) {
                if (starts[start] + length + rest <= limit_) ways.offer(start, starts[start] + length + rest);
            });
            return arrival + rest;
        };
        if (!(with_ways_ & bit(to))) ways_[to].slots = 0, with_ways_ |= bit(to);
        for_bits(with_ways_, [&](int slot) {
            if (slot != to && !ways_[slot].has(to)) return;
            const Length distance = extend(ways_[slot], slot == to ? 0 : ways_[slot][to]);
            ways_[slot].slots &= ~bit(slot);
            if (distance <= limit_) reached_.offer(slot, distance);
        });
        size_t unpaid = 0;
        for (Ways& debt : debts_) {
            if (!debt.has(to) || extend(debt, debt[to]) > limit_) debts_[unpaid++] = debt;
        }
        debts_.resize(unpaid);
    }

    // Forgets what cannot matter any more. False if a debt cannot be paid.
    bool prune() {
        const Frontier& after = *after_;
        const Word wanted = after.left_later | after.terminals;
        const auto keep_below = [&](Ways& ways, Length ceiling) {
            ways.slots &= after.entered_later;
            for_bits(ways.slots, [&](int start) {
                // The distance is kept only where a later link leads on.
                const bool is_known = reached_.has(start) && (!kLimited || after.left_later & bit(start));
                const bool is_final = is_known && reached_[start] <= after.behind[start];
                if (is_final || after.behind[start] + ways[start] >= ceiling) ways.slots &= ~bit(start);
            });
            return ways.slots != 0;
        };
        for (Ways& debt : debts_) {
            if (!keep_below(debt, limit_ + 1)) return false;
        }
        for_bits(with_ways_, [&](int slot) {
            Length ceiling = wanted & bit(slot) ? limit_ + 1 - after.ahead[slot] : 0;
            if (reached_.has(slot)) ceiling = after.left_later & bit(slot) ? std::min(ceiling, reached_[slot]) : 0;
            if (!keep_below(ways_[slot], ceiling)) with_ways_ &= ~bit(slot);
        });
        reached_.slots &= wanted;
        if constexpr (kLimited) {
            for_bits(reached_.slots, [&](int slot) {
                if (reached_[slot] + after.ahead[slot] > limit_) reached_.slots &= ~bit(slot);
                if (!(after.left_later & bit(slot))) reached_.lengths[slot] = 0;
            });
        }
        return true;
    }

    void read() {
        const Word* at = state_.data();
        const auto take = [&](Ways& ways) {
            ways.slots = *at++;
            if constexpr (kLimited) for_bits(ways.slots, [&](int slot) { ways.lengths[slot] = Length(*at++); });
        };
        take(reached_);
        for_bits(with_ways_ = *at++, [&](int slot) { take(ways_[slot]); });
        for (debts_.clear(); at != state_.data() + state_.size();) take(debts_.emplace_back());
    }

    Key written() {
        const auto put = [&](const Ways& ways) {
            key_.push_back(ways.slots);
            if constexpr (kLimited) for_bits(ways.slots, [&](int slot) { key_.push_back(Word(ways[slot])); });
        };
        key_.clear();
        put(reached_), key_.push_back(with_ways_);
        for_bits(with_ways_, [&](int slot) { put(ways_[slot]); });
        std::sort(debts_.begin(), debts_.end());
        for (size_t own = 0; own < debts_.size(); ++own) {
            bool is_idle = false;
            for (size_t other = 0; other < debts_.size() && !is_idle; ++other) {
                const bool is_later_twin = other >= own && debts_[other].follows_from(debts_[own]);
                is_idle = !is_later_twin && debts_[own].follows_from(debts_[other]);
            }
            if (!is_idle) put(debts_[own]);
        }
        return key_;
    }

    const Problem* problem_;
    Length limit_;
    std::shared_ptr<const std::vector<Frontier>> frontiers_;
    std::vector<char> is_terminal_;  // But for the source.
    const Step* step_ = nullptr;
    const Frontier* after_ = nullptr;
    Key state_;

    Ways reached_{};
    Word with_ways_ = 0;
    std::vector<Ways> ways_, debts_;
    std::vector<Word> key_;
};

}  // namespace

ChosenRule from_source_rule(const Problem& problem, const Schedule& schedule) {
    if (schedule.slot_count > kMostSlots) throw MemoryFull();
    if (problem.limited()) return {run_with_risks(schedule, FromSource<true>(problem, schedule)), 150, 15};
    return {run_with_risks(schedule, FromSource<false>(problem, schedule)), 60, 10};
}

}  // namespace netrel
