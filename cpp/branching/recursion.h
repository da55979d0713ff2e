// Branching on a tree of paths from one source, for all its sites at once.
//
// A branch has some components down and some up, and a tree with a path within the limit to each site that it concerns.
// Either all of a path works, or one of its open components is the first to fail. That is a new branch, for the sites
// below it alone. It mends the tree by a nearby detour, which puts fewer new links at risk than shortest paths would.
// Only the sites that this leaves too far away are searched for anew, and one that has no path fails in that branch.
//
// A branch that is lighter than the cutoff is dropped, which gives bounds. With sampling it is also followed with
// probability weight / cutoff, at the weight of the cutoff, which gives an unbiased estimate. If its detour serves all
// its sites, a branch counts only with the chance that the mended tree fails again.
#pragma once

#include <cmath>
#include <deque>

#include "branching/tree.h"
#include "core/mix.h"

namespace netrel::branching {

struct Pruning {
    double cutoff;
    bool sampling;
    uint64_t seed;
    double most_steps;  // Past this, one share of a recursion gives up.
};

struct Branch {
    double weight;  // Its probability, unless it was sampled.
    bool sampled;
    uint64_t key;  // The random numbers below it depend on nothing else.
};

struct Work {
    double steps = 0, heaviest_dropped = 0;

    void add(Work other) {
        steps += other.steps;
        heaviest_dropped = std::max(heaviest_dropped, other.heaviest_dropped);
    }
};

// A recursion tells its ledger what becomes of the mass. Each has fails(site, branch, down), for a site that has no
// path once the components `down` are, and replaces those of these members that it needs.
struct BasicLedger {
    // If not, a weight is the product of the q alone, and a branch counts if any site may fail in it.
    static constexpr bool kBySite = true;

    // Only by site: what one branch that was not sampled leaves the site.
    void settle(int /*site*/, double /*works*/, double /*undecided*/) {}
    void drop(double /*weight*/) {}
    // All that follows from one sampled branch has been told.
    void close_sample() {}
    // Whether the branch can be skipped.
    bool explains(std::span<const int> /*down*/) { return false; }
    // These two nest.
    void goes_up(int /*component*/) {}
    void is_open_again(int /*component*/) {}
};

template <class Ledger>
class Recursion {
  public:
    Recursion(const SearchGraph& graph, const Pruning& pruning, Control& control)
        : graph_(graph),
          pruning_(pruning),
          meter_(control),
          search_(graph, meter_),
          builder_(graph, search_),
          open_(graph.open),
          claim_(control, 50 * graph.node_count() + 100 * graph.edge_count()) {}

    // Follows every `shares`-th branch of the first tree, so that the shares add up to the whole.
    Work run(int source, std::span<const int> sites, int share, int shares, Ledger& ledger) {
        share_ = share;
        shares_ = shares;
        turn_ = 0;
        ledger_ = &ledger;
        first_step_ = meter_.steps();
        heaviest_dropped_ = 0;
        search_.start(source);
        regrow(sites, {1, false, mix(mix(pruning_.seed) + source)});
        return {double(meter_.steps() - first_step_), heaviest_dropped_};
    }

    size_t deepest() const { return levels_.size(); }

    // Whether the component is neither up nor down in the present branch.
    bool is_open(int component) const { return open_[component]; }

  private:
    static constexpr size_t kMostFailures = 1000;  // Each takes room on the stack.
    static constexpr size_t kMostSearchedAlone = 8;
    static constexpr uint64_t kStepsForBranch = 12, kStepsForEntry = 4;

    struct Level {
        Tree tree;
        std::vector<int> tops, too_far;
    };

    struct Undo {
        int item;  // A component that is up, or the complement of a node that became an anchor.
        Length anchor;
    };

    // The first tree's own mass belongs to share 0.
    bool counts() const { return !down_.empty() || share_ == 0; }

    Level& level() {
        if (down_.size() > kMostFailures) throw WorkLimitExceeded();
        if (down_.size() == levels_.size()) {
            claim_.add(graph_.node_count() * sizeof(Entry));
            levels_.emplace_back();
        }
        return levels_[down_.size()];
    }

    void expand(Tree& tree, const Branch& branch) {
        builder_.measure(tree, Ledger::kBySite);
        meter_.add(kStepsForEntry * tree.size());
        if (double(meter_.steps() - first_step_) > pruning_.most_steps) throw WorkLimitExceeded();
        const int start = int(trail_.size());
        for (int index = 0; index < int(tree.size()); ++index) {
            Entry& entry = tree[index];
            if (entry.farthest < 0) {
                index = entry.end - 1;
                continue;
            }
            Flow flow = index ? tree[entry.parent].flow : Flow{branch.weight, 0, 0};
            if (index) {
                undo_to(tree[entry.parent].mark);
                for (int component : graph_.components(entry.edge)) decide(tree, index, component, branch, flow);
                if (Length& anchor = search_.anchor(entry.node); entry.distance < anchor) {
                    trail_.push_back({~entry.node, std::exchange(anchor, entry.distance)});
                }
            }
            entry.flow = flow;
            entry.mark = int(trail_.size());
            if (Ledger::kBySite && entry.is_site && !branch.sampled) {
                ledger_->settle(entry.node, flow.weight * counts() + flow.detoured, flow.undecided);
            }
        }
        undo_to(start);
    }

    void undo_to(int size) {
        for (; int(trail_.size()) > size; trail_.pop_back()) {
            const auto [item, anchor] = trail_.back();
            if (item < 0) {
                search_.anchor(~item) = anchor;
            } else {
                open_[item] = true;
                ledger_->is_open_again(item);
            }
        }
    }

    // Follows the branch in which this component of the entry's edge is down, and then takes it as up.
    void decide(const Tree& tree, int index, int component, const Branch& parent, Flow& flow) {
        if (!open_[component]) return;
        const auto [p, q] = graph_.chances[component];
        flow.undecided += flow.detoured * q;
        flow.detoured *= p;
        open_[component] = false;
        if (!down_.empty() || turn_++ % shares_ == share_) {
            const Branch branch{flow.weight * q, parent.sampled, mix(parent.key + component)};
            const double bar = pruning_.cutoff * (pruning_.sampling ? 1 - unit_interval(branch.key) : 1);
            if (branch.weight >= bar) {
                down_.push_back(component);
                search_.block(component, 1);
                if (!ledger_->explains(down_)) weigh(tree, index, branch, bar, flow);
                down_.pop_back();
                search_.block(component, -1);
            } else if (!branch.sampled) {
                drop(branch.weight, branch.weight, flow);
            }
        }
        if (Ledger::kBySite) flow.weight *= p;
        trail_.push_back({component, 0});
        ledger_->goes_up(component);
    }

    void drop(double weight, double priority, Flow& flow) {
        heaviest_dropped_ = std::max(heaviest_dropped_, priority);
        if (Ledger::kBySite) flow.undecided += weight;
        ledger_->drop(weight);
    }

    // Finds the branch's detour, and follows the branch if what is then at stake still reaches the bar.
    void weigh(const Tree& tree, int index, Branch branch, double bar, Flow& flow) {
        meter_.add(kStepsForBranch);
        const Entry& entry = tree[index];
        const Length room = graph_.limit - (entry.farthest - entry.distance);
        // A risk may have taken other edges of the subtree too.
        const bool serves_all =
            search_.find_detour(entry.node, entry.edge) && down_.back() == entry.edge &&
            (search_.detour().back().distance <= room || search_.find_short_detour(entry.node, room));
        const Probability detour = serves_all ? detour_chance() : Probability{0, 1};
        const double again = std::min(detour.q + entry.exposure, 1.0);
        // Without sampling, a tree none of whose branches would be followed tells no more than its exposure.
        const bool is_idle = serves_all && !pruning_.sampling;
        const double priority = branch.weight * (is_idle ? std::min(again, graph_.most_q) : again);
        const bool is_dropped = priority < pruning_.cutoff && !branch.sampled;
        if (is_dropped) {
            drop(branch.weight * (Ledger::kBySite ? detour.q : again), priority, flow);
            flow.detoured += branch.weight * detour.p;
        }
        if (priority < bar) return;
        if (priority < pruning_.cutoff) branch = {pruning_.cutoff / again, true, branch.key};
        mend(tree, index, branch);
        if (is_dropped) ledger_->close_sample();
    }

    // A risk that two edges share counts twice, which can only overstate q.
    Probability detour_chance() const {
        Probability chance{1, 0};
        for (const Step& step : search_.detour().subspan(1)) {
            for (int component : graph_.components(step.edge)) {
                const auto [p, q] = open_[component] ? graph_.chances[component] : Probability{1, 0};
                chance = {chance.p * p, chance.q + chance.p * q};
            }
        }
        return chance;
    }

    // Finds new paths for the sites below an entry that has lost its edge, given its detour.
    void mend(const Tree& old, int index, const Branch& branch) {
        auto& [tree, tops, too_far] = level();
        tops.assign(1, index);
        too_far.clear();
        for (size_t next = 0; next < tops.size(); ++next) {
            const int top = tops[next];
            meter_.add(old[top].end - top);
            if (next ? search_.find_detour(old[top].node, old[top].edge) : !search_.detour().empty()) {
                builder_.graft(old, top, tops, tree, too_far);
                expand(tree, branch);
                continue;
            }
            builder_.for_piece(old, top, tops, [&](int at) {
                if (!old[at].is_site) return;
                const bool has_hope = graph_.is_directed() && at != top;
                has_hope ? too_far.push_back(old[at].node) : ledger_->fails(old[at].node, branch, down_);
            });
        }
        if (too_far.size() > kMostSearchedAlone) return regrow(too_far, branch);
        for (int site : too_far) {
            if (search_.find_short_detour(site, graph_.limit)) {
                builder_.lay_detour(tree);
                expand(tree, branch);
            } else {
                ledger_->fails(site, branch, down_);
            }
        }
    }

    void regrow(std::span<const int> sites, const Branch& branch) {
        Tree& tree = level().tree;
        builder_.regrow(sites, tree, [&](int site) {
            if (counts()) ledger_->fails(site, branch, down_);
        });
        expand(tree, branch);
    }

    const SearchGraph& graph_;
    const Pruning pruning_;
    Meter meter_;
    Search search_;
    TreeBuilder builder_;
    std::vector<char> open_;
    std::vector<int> down_;
    std::vector<Undo> trail_;
    std::deque<Level> levels_;  // By the number of components down.
    Claim claim_;

    Ledger* ledger_ = nullptr;
    int share_ = 0, shares_ = 1, turn_ = 0;
    uint64_t first_step_ = 0;
    double heaviest_dropped_ = 0;
};

// Independent sampled weights of about one cutoff each.
struct Samples {
    double sum = 0, squares = 0;  // The squares are in units of the cutoff, so that they do not underflow.

    void add(double weight, double cutoff) { sum += weight, squares += weight * (weight / cutoff); }

    void merge(const Samples& other, double weight = 1) {
        sum += weight * other.sum;
        squares += weight * other.squares;
    }

    // The 95% score interval of a Poisson count, with the continuity correction. With nothing seen, it ends at 4.3
    // cutoffs.
    std::pair<double, double> interval(double cutoff) const {
        constexpr double kZ = 1.959963984540054;
        const double weight_per_sample = (sum > 0 ? std::max(squares / sum, 1.0) : 1) * cutoff,
                     count = sum / weight_per_sample;
        const double half = kZ * std::sqrt(count + kZ * kZ / 4) + 0.5;
        return {std::max(count + kZ * kZ / 2 - half, 0.0) * weight_per_sample,
                (count + kZ * kZ / 2 + half) * weight_per_sample};
    }
};

}  // namespace netrel::branching
