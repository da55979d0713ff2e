// Guaranteed bounds on the chance that some listed cut is down.
//
// Each cut adds its own probability, times the chance that no likelier one is down with it. That chance is at least a
// product over all those cuts (Harris), and at most a product over some that are disjoint. The two differ by about the
// chance that a second cut is down as well, so the bounds are narrow where failures are rare.
#include "branching/cut_list.h"

namespace netrel::branching {
namespace {

// A term below this share of the sum is not worth a look at its neighbours.
constexpr double kNegligible = 1e-10;

struct Range {
    double low = 0, high = 0;
};

// The cuts of several components. Those of one share none with any minimal cut, and are a plain factor.
class Family {
  public:
    Family(std::vector<const Cut*> cuts, const std::vector<Probability>& chances, Meter& meter)
        : cuts_(std::move(cuts)), chances_(chances), meter_(meter), with_(chances.size()), marks_(chances.size()) {
        std::ranges::stable_sort(cuts_, std::greater(), [&](const Cut* cut) { return chance(*cut); });
        for (size_t rank = 0; rank < cuts_.size(); ++rank) {
            for (int component : *cuts_[rank]) with_[component].push_back(int(rank));
        }
        seen_.resize(cuts_.size());
    }

    Range any() {
        Range sum;
        for (size_t rank = 0; rank < cuts_.size(); ++rank) {
            const double own = chance(*cuts_[rank]);
            const Range alone = own > kNegligible * sum.low ? none_beside(int(rank), kAll) : Range{0, 1};
            sum = {sum.low + own * alone.low * (1 - sum.high),
                   std::min(sum.high + own * std::min(alone.high, 1 - sum.low), 1.0)};
        }
        return sum;
    }

    Range importance(int component, Range any) {
        Range sum;
        for (int rank : with_[component]) {
            const double own = chance(*cuts_[rank], component);
            const Range alone = own > kNegligible * sum.low ? none_beside(rank, component) : Range{0, 1};
            sum = {sum.low + own * alone.low * (1 - any.high), sum.high + own * alone.high};
        }
        return sum;
    }

  private:
    static constexpr int kAll = -1;

    double chance(const Cut& cut, int without = kAll) const {
        double q = 1;
        for (int component : cut) q *= component == without ? 1 : chances_[component].q;
        return q;
    }

    // Given that this cut is down, the chance that none that overlaps it is. Of the cuts that have the component
    // `earlier_with`, or of all, only the likelier ones count.
    Range none_beside(int rank, int earlier_with) {
        const uint64_t down = ++clock_, sure_up = ++clock_, packed = ++clock_;
        for (int component : *cuts_[rank]) marks_[component] = down;
        if (earlier_with != kAll) {
            for (int other : with_[earlier_with]) seen_[other] = other >= rank ? down : 0;
        }
        Range none{1, 1};
        larger_.clear();
        for (int shared : *cuts_[rank]) {
            for (int other : with_[shared]) {
                if (earlier_with == kAll && other >= rank) break;
                if (std::exchange(seen_[other], down) == down) continue;
                int left = 0, last = 0;
                for (int component : *cuts_[other]) {
                    if (marks_[component] != down) {
                        ++left;
                        last = component;
                    }
                }
                // A single component that would complete a cut is up, independently of the rest.
                if (left > 1) {
                    larger_.push_back(other);
                } else if (std::exchange(marks_[last], sure_up) != sure_up) {
                    none = {none.low * chances_[last].p, none.high * chances_[last].p};
                }
            }
            meter_.add(2 * with_[shared].size());
        }
        for (int other : larger_) {
            Probability rest{0, 1};
            bool is_disjoint = true;
            for (int component : *cuts_[other]) {
                const Probability own = marks_[component] == sure_up ? Probability{1, 0} : chances_[component];
                if (marks_[component] != down) rest = {rest.p + rest.q * own.p, rest.q * own.q};
                is_disjoint &= marks_[component] != packed;
            }
            none.low *= rest.p;
            if (!is_disjoint || rest.q == 0) continue;
            none.high *= rest.p;
            for (int component : *cuts_[other]) marks_[component] = marks_[component] == down ? down : packed;
        }
        return none;
    }

    std::vector<const Cut*> cuts_;  // Likeliest first.
    const std::vector<Probability>& chances_;
    Meter& meter_;
    std::vector<std::vector<int>> with_;
    std::vector<uint64_t> marks_, seen_;  // By component and by cut.
    std::vector<int> larger_;
    uint64_t clock_ = 0;
};

}  // namespace

Union CutList::union_bounds(const std::vector<Probability>& chances, bool importances, Control& control) const {
    Union found{{0, 1}, {0, 1}, std::vector<std::pair<double, double>>(importances ? chances.size() : 0), 0, 0};
    if (covers({})) return found;
    std::vector<const Cut*> larger;
    std::vector<int> singles;
    std::vector<double> up_before{1};
    double single_down = 0;
    for (const Cut& cut : cuts_) {
        if (cut.size() > 1) {
            if (!covers(cut, /*strictly=*/true)) larger.push_back(&cut);
            continue;
        }
        singles.push_back(cut[0]);
        single_down += up_before.back() * chances[cut[0]].q;
        up_before.push_back(up_before.back() * chances[cut[0]].p);
    }
    Meter meter(control);
    Family family(std::move(larger), chances, meter);
    found.roundings = 8.0 * double(cuts_.size() + chances.size());
    // Where a cut is nearly sure to be down, 1 - any would be all rounding, so `any` makes room for that first.
    const double slack = found.roundings * std::numeric_limits<double>::epsilon();
    const Range rounded = family.any(), any{rounded.low * (1 - slack), std::min(rounded.high * (1 + slack), 1.0)};
    const double all_up = up_before.back();
    found.least = {all_up * (1 - any.low), single_down + all_up * any.low};
    found.most = {all_up * (1 - any.high), single_down + all_up * any.high};
    if (importances) {
        for (int component = 0; component < int(chances.size()); ++component) {
            const auto [low, high] = family.importance(component, any);
            found.importances[component] = {all_up * low, all_up * high};
        }
        double up_after = 1;
        for (size_t place = singles.size(); place--; up_after *= chances[singles[place]].p) {
            const double others = up_before[place] * up_after;
            found.importances[singles[place]] = {others * (1 - any.high), others * (1 - any.low)};
        }
    }
    found.steps = double(meter.steps());
    return found;
}

}  // namespace netrel::branching
