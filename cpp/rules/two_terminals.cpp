// Two terminals under a limit. A state is the distances from each terminal to the frontier, those within the frontier,
// and the terminals' own distance so far.
#include "rules/frontier_distances.h"
#include "rules/rules.h"
#include "rules/with_risks.h"

namespace netrel {
namespace {

template <class T, int kChunks>
class TwoTerminals {
  public:
    static constexpr int kWords = kVaryingWords;

    TwoTerminals(const Schedule& schedule, Length limit, bool by_distance, Control& control)
        : frontier_(schedule, limit, 2, control),
          by_distance_(by_distance),
          rows_(6 * frontier_.stride()),
          most_entries_(size_t(schedule.slot_count + 4) * (frontier_.stride() + 1)) {}

    Child root() {
        T* key = writer_.start(most_entries_);
        *key++ = frontier_.far();
        *key++ = 0;
        return Child::lives(writer_.finish(key));
    }

    void begin(const Step& step, size_t level) { frontier_.begin(step, level); }

    void load(Key state) { state_ = reinterpret_cast<const T*>(state.data()); }

    bool idle() const { return false; }

    Child child(bool up) {
        const Step& step = frontier_.step();
        T best = *state_;
        frontier_.read_matrix(frontier_.read_row(frontier_.read_row(state_ + 1, settled(0)), settled(1)));
        if (step.u.terminal_enters()) settled(step.u.terminal)[step.u.slot] = 0;
        if (step.v.terminal_enters()) settled(step.v.terminal)[step.v.slot] = 0;
        if (up) {
            best = std::min(best, frontier_.over_link(settled(0), settled(1)));
            if (best < frontier_.far() && !by_distance_) return Child::works();
            frontier_.add_link();
            frontier_.extend(settled(0));
            frontier_.extend(settled(1));
        }

        frontier_.find_arrivals(settled(1), frontier_.from_ahead(1), arrivals(1));
        // While the first terminal is ahead too, the path may avoid the frontier altogether.
        if (step.terminals_ahead < 2 && !can_beat(best))
            return best < frontier_.far() ? Child::works(best) : Child::fails();
        frontier_.find_arrivals(settled(0), frontier_.from_ahead(0), arrivals(0));
        return Child::lives(pruned_key(best));
    }

  private:
    using L = Lanes<T>;

    T* settled(int terminal) { return rows_.data() + terminal * frontier_.stride(); }
    T* arrivals(int terminal) { return settled(2 + terminal); }
    T* ceilings(int terminal) { return settled(4 + terminal); }

    bool can_beat(T best) {
        bool can = false;
        frontier_.for_chunks([&](int c) { can |= L::any(L::load(settled(0) + c) + L::load(arrivals(1) + c) < best); });
        return can;
    }

    Key pruned_key(T best) {
        T* key = writer_.start(most_entries_);
        *key++ = best;
        for (int terminal : {0, 1}) {
            frontier_.prune(settled(terminal), arrivals(1 - terminal), best, ceilings(terminal));
            key = frontier_.write_row(settled(terminal), key);
        }
        const T *from_s = arrivals(0), *from_t = arrivals(1), *s_ceilings = ceilings(0), *t_ceilings = ceilings(1);
        return writer_.finish(frontier_.write_matrix(key, [&](int slot, int c, typename L::Vector entries) {
            const auto outward =
                (entries + from_s[slot] < L::load(s_ceilings + c)) & (entries + L::load(from_t + c) < t_ceilings[slot]);
            const auto inward =
                (entries + L::load(from_s + c) < s_ceilings[slot]) & (entries + from_t[slot] < L::load(t_ceilings + c));
            return outward | inward;
        }));
    }

    FrontierDistances<T, kChunks> frontier_;
    bool by_distance_;
    std::vector<T> rows_;
    size_t most_entries_;
    KeyWriter<T> writer_;
    const T* state_ = nullptr;
};

}  // namespace

ChosenRule two_terminal_rule(const Schedule& schedule, Length limit, bool by_distance, Control& control) {
    return with_narrowest_type(limit, schedule.slot_count, [&]<class T>(T) -> ChosenRule {
        const double chunks = double(Lanes<T>::padded(schedule.slot_count)) / Lanes<T>::kCount;
        if constexpr (sizeof(T) <= 2) {
            if (chunks == 1)
                return {run_with_risks(schedule, TwoTerminals<T, 1>(schedule, limit, by_distance, control)), 100, 15};
        }
        return {run_with_risks(schedule, TwoTerminals<T, 0>(schedule, limit, by_distance, control)), 100 * chunks, 15};
    });
}

}  // namespace netrel
