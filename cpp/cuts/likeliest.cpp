// Best-first branch and bound. A branch takes some components down and keeps some up, and packing paths bounds the
// weight of its cuts. The packing also yields a minimal cut, and every other minimal cut lacks one of its members:
// that splits the branch, as in Lawler's method for the k best solutions.
#include "cuts/likeliest.h"

#include <cmath>
#include <deque>
#include <map>
#include <numeric>
#include <queue>

#include "cuts/stages.h"

namespace netrel::cuts {
namespace {

// Weights that differ by less than this share are a tie.
constexpr double kTie = 1e-13;
// Capacity zero means down, so even a component that is sure to fail weighs something.
constexpr double kLeastWeight = 1e-100;
constexpr int kMostHubs = 24;
constexpr size_t kBranchesForStart = 8;

struct Decision {
    const Decision* earlier;
    int component;
    bool down;
};

struct Branch {
    double bound;
    size_t serial;
    Demand demand;
    const Decision* last;

    bool operator<(const Branch& other) const {
        return bound != other.bound ? bound > other.bound : serial < other.serial;
    }
};

std::vector<double> weights_of(const Problem& problem) {
    std::vector<double> weights;
    for (int component = 0; component < problem.component_count(); ++component) {
        const auto [p, q] = problem.probability(component);
        weights.push_back(std::max(p < q ? -std::log1p(-p) : -std::log(q), kLeastWeight));
    }
    return weights;
}

class Search {
  public:
    Search(const Problem& problem, size_t count, CutSearch& result, Control& control)
        : skeleton_(problem),
          problem_(skeleton_.problem),
          count_(count),
          result_(result),
          control_(control),
          weights_(weights_of(problem)),
          router_(skeleton_, weights_, control),
          cuts_with_(weights_.size()),
          is_down_(weights_.size()) {}

    void run() {
        if (!router_.works({})) return offer({});
        for (int component : skeleton_.singles) offer({component});
        // Under a limit these are not all the cuts, but they soon give a weight to beat.
        for (int from = 1; from < router_.terminal_count(); ++from) {
            explore({0, 0, {from, Demand::kAnyEarlier}, nullptr});
        }
        if (problem_.limited()) {
            const size_t branches = router_.terminal_count() > 2 ? count_ * kBranchesForStart : 0;
            for (size_t done = 0; done < branches && has_promise(); ++done) explore(next_branch());
            queue_ = {};
            explore_pairs();
        }
        while (has_promise()) {
            result_.floor = queue_.top().bound;
            control_.set_progress(result_.floor / weight_to_beat());
            explore(next_branch());
        }
    }

  private:
    bool has_promise() const { return !queue_.empty() && queue_.top().bound < weight_to_beat(); }

    Branch next_branch() {
        const Branch branch = queue_.top();
        queue_.pop();
        control_.release(2 * sizeof(Branch));
        return branch;
    }

    // A pair needs no search if no light cut can take either of them far from some hub.
    void explore_pairs() {
        const int count = router_.terminal_count(), hub_count = std::min(count / 16, kMostHubs);
        std::vector<int> hubs(hub_count > 0, router_.centre());
        for (int hub = 0; hub < hub_count; ++hub) hubs.push_back((2 * hub + 1) * count / (2 * hub_count));
        std::vector<std::vector<Length>> to_hubs(count);
        for (int from = 0; from < count; ++from) {
            for (int hub : hubs) to_hubs[from].push_back(safe_distance({from, hub}));
        }
        for (int from = count - 1; from > 0; --from) {
            control_.check();
            for (int to = 0; to < from; ++to) {
                size_t hub = 0;
                while (hub < hubs.size() && to_hubs[from][hub] + to_hubs[to][hub] > problem_.limit) ++hub;
                if (hub == hubs.size()) explore({0, 0, {from, to}, nullptr});
            }
        }
    }

    // The two terminals stay this near under every new cut that is light enough to matter.
    Length safe_distance(Demand demand) {
        enter({0, 0, demand, nullptr});
        const double enough = weight_to_beat();
        return router_.pack(demand, enough) >= enough ? router_.longest_path() : problem_.limit + 1;
    }

    double weight_to_beat() const {
        return result_.best.size() < count_ ? kInfinite : result_.best.rbegin()->first * (1 - kTie);
    }

    double weight_of(const Cut& cut) const {
        return std::accumulate(cut.begin(), cut.end(), 0.0, [&](double sum, int c) { return sum + weights_[c]; });
    }

    void offer(const Cut& cut) {
        if (weight_of(cut) == kInfinite) return;
        result_.best.emplace(weight_of(cut), cut);
        if (result_.best.size() > count_) result_.best.erase(std::prev(result_.best.end()));
    }

    // Sets the capacities. False if the branch can hold no new minimal cut.
    bool enter(const Branch& branch) {
        for (int component : down_) is_down_[component] = false;
        down_.clear();
        router_.reset();
        for (const Decision* decision = branch.last; decision; decision = decision->earlier) {
            router_.set_capacity(decision->component, decision->down ? 0 : kInfinite);
            if (decision->down) {
                down_.push_back(decision->component);
                is_down_[decision->component] = true;
            }
        }
        return avoid_known_cuts();
    }

    void explore(const Branch& branch) {
        if (!enter(branch)) return;
        const double spent = weight_of(down_), enough = weight_to_beat() - spent;
        const double flow = router_.pack(branch.demand, enough);
        if (flow >= enough) return;

        const Cut cut = minimal_cut(branch.demand);
        const bool has_all_down = std::ranges::count_if(cut, [&](int c) { return is_down_[c]; }) == std::ssize(down_);
        if (!has_all_down && is_barren(branch)) return;
        const Decision* last = branch.last;
        double taken = spent;
        for (int component : cut) {
            if (is_down_[component]) continue;
            const double bound = std::max({branch.bound, spent + flow, taken});
            if (bound >= weight_to_beat()) break;
            control_.claim(2 * sizeof(Branch) + 2 * sizeof(Decision));
            queue_.push({bound, ++serial_, branch.demand, &decisions_.emplace_back(last, component, false)});
            last = &decisions_.emplace_back(last, component, true);
            taken += weights_[component];
        }
    }

    // True only if no minimal cut has all that the branch took down. Such branches multiply along a chain of rings.
    bool is_barren(const Branch& branch) const {
        if (problem_.limited()) return false;
        std::vector<bool> sure(weights_.size());
        for (size_t component = 0; component < sure.size(); ++component)
            sure[component] = weights_[component] == kInfinite;
        for (int component : skeleton_.singles) sure[component] = true;
        for (int component : singles_) sure[component] = true;
        for (const Decision* decision = branch.last; decision; decision = decision->earlier) {
            sure[decision->component] = !decision->down;
        }
        const std::span terminals = router_.terminals();
        return !in_one_stage(problem_, sure, terminals[branch.demand.from], terminals.first(branch.demand.from), down_);
    }

    // No new minimal cut holds a known one, so the last member of that stays up. False if it is too late.
    bool avoid_known_cuts() {
        for (int component : singles_) {
            if (is_down_[component]) return false;
            router_.set_capacity(component, kInfinite);
        }
        for (int component : down_) {
            for (const Cut* cut : cuts_with_[component]) {
                const auto is_up = [&](int member) { return !is_down_[member]; };
                const auto spared = std::ranges::find_if(*cut, is_up);
                if (spared == cut->end()) return false;
                if (std::none_of(spared + 1, cut->end(), is_up)) router_.set_capacity(*spared, kInfinite);
            }
        }
        return true;
    }

    // Repairs the members one by one, the heaviest first and those that the branch took down last, while it still
    // fails.
    template <class Survives>
    Cut shrunk(Cut cut, Survives survives) const {
        std::ranges::sort(cut, {}, [&](int c) { return std::tuple(!is_down_[c], weights_[c], c); });
        cut.erase(std::unique(cut.begin(), cut.end()), cut.end());
        for (size_t i = cut.size(); i-- > 0;) {
            const int member = cut[i];
            cut.erase(cut.begin() + i);
            if (survives(cut)) cut.push_back(member);
        }
        std::ranges::sort(cut);
        return cut;
    }

    // A minimal cut among the components that stopped the packing.
    Cut minimal_cut(Demand demand) {
        Cut cut = router_.blockers(demand);
        cut.insert(cut.end(), down_.begin(), down_.end());
        cut = shrunk(std::move(cut), [&](const Cut& failed) { return router_.survives(demand, failed); });
        if (auto known = minimal_within_.find(cut); known != minimal_within_.end()) return *known->second;

        // A part of it may separate other terminals, or leave these too far apart.
        const bool may_shrink =
            router_.terminal_count() > 2 || (problem_.limited() && demand.to == Demand::kAnyEarlier);
        const auto works = [&](const Cut& failed) { return failed.empty() || router_.works(failed); };
        const auto [minimal, is_new] = known_.insert(may_shrink ? shrunk(cut, works) : cut);
        control_.claim(256 + 32 * cut.size());
        minimal_within_.emplace(std::move(cut), &*minimal);
        if (is_new) {
            offer(*minimal);
            if (minimal->size() == 1) singles_.push_back(minimal->front());
            for (int component : *minimal) cuts_with_[component].push_back(&*minimal);
        }
        return *minimal;
    }

    const Skeleton skeleton_;
    const Problem& problem_;
    const size_t count_;
    CutSearch& result_;
    Control& control_;
    const std::vector<double> weights_;
    Router router_;

    std::priority_queue<Branch> queue_;
    std::deque<Decision> decisions_;
    size_t serial_ = 0;
    std::set<Cut> known_;
    std::map<Cut, const Cut*> minimal_within_;
    std::vector<std::vector<const Cut*>> cuts_with_;
    std::vector<int> singles_;

    // Of the branch at hand.
    Cut down_;
    std::vector<char> is_down_;
};

}  // namespace

void CutSearch::run(const Problem& problem, size_t count, Control& control) {
    Search(problem, count, *this, control).run();
}

}  // namespace netrel::cuts
