// The one step of elimination: the table of two pieces together, from the table of each.
#pragma once

#include <map>

#include "core/control.h"
#include "elimination/table.h"
#include "elimination/tree.h"

namespace netrel::elimination {

// What the table that is being made may assume.
struct Context {
    double cutoff = 0;           // A product lighter than this share of all that is live is dropped.
    bool for_sites = false;      // No node is needy, and dropped states become kAtLeast.
    bool all_terminals = false;  // The pieces hold them all, so a state without a needy block works.
    bool has_source = true;
};

template <class Label>
class Joiner {
  public:
    using Made = std::unique_ptr<Table<Label>>;

    struct Side {
        const Table<Label>& table;
        Boundary boundary;
    };

    Joiner(const Problem& problem, Control& control) : problem_(problem), collector_(control), meter_(control) {}

    uint64_t steps() const { return meter_.steps(); }
    double heaviest_dropped() const { return heaviest_dropped_; }

    // `kept` has every variable that only one side has, and may have some of those that both have.
    Made join(Side a, Side b, Boundary kept, const Context& context, uint64_t most_steps) {
        if (a.table.size() < b.table.size()) return join(b, a, kept, context, most_steps);
        plan(a.boundary, b.boundary, kept, context);
        most_steps_ = most_steps;
        collector_.start(kept.size(), a.table.size());
        const Sum dropped = has_risks(a.boundary) || has_risks(b.boundary) ? pair_by_risks(a.table, b.table)
                                                                           : pair_independent(a.table, b.table);
        Made made = finish(dropped.value());
        made->slack += a.table.slack + b.table.slack;
        return made;
    }

    // One edge with this chance. `ends` are the labels of its ends alone: 0, 2, or 3 for a terminal.
    Made leaf(const Edge& edge, Probability chance, std::pair<int, int> ends, Boundary kept, const Context& context) {
        context_ = context;
        node_count_ = count_nodes(kept);
        risk_count_ = kept.size() - node_count_;
        collector_.start(kept.size(), 2);
        meter_.add(kStepsATable);
        Sum dropped;
        std::vector<bool> down(edge.risks.size());
        const auto add = [&](bool up, double mass) {
            if (mass == 0) return;
            Label* const out = collector_.next();
            label_ends(edge, up, ends, kept, out);
            for (size_t index = 0; index < down.size(); ++index) {
                const auto place = std::find(kept.begin(), kept.end(), problem_.node_count + edge.risks[index]);
                if (place != kept.end()) out[kHead + (place - kept.begin())] = down[index];
            }
            collector_.add(mass);
            meter_.add(kStepsAProduct);
        };
        const auto decide = [&](auto& self, size_t index, double mass, bool usable) -> void {
            if (index == down.size())
                return usable ? (add(true, mass * chance.p), add(false, mass * chance.q)) : add(false, mass);
            if (index > 2 && mass < context.cutoff) return drop(dropped, mass, mass);
            const Probability risk = problem_.risks[edge.risks[index]];
            for (bool is_down : {false, true}) {
                down[index] = is_down;
                const double share = is_down ? risk.q : risk.p;
                if (share > 0) self(self, index + 1, mass * share, usable && !is_down);
            }
        };
        decide(decide, 0, 1.0, true);
        return finish(dropped.value());
    }

  private:
    static constexpr uint64_t kStepsATable = 150, kStepsAProduct = 16;
    // A join of so few products costs next to nothing, and there are many, so it has a far lower cutoff.
    static constexpr size_t kSmallJoin = 32;
    static constexpr double kSmallCutoff = 1e-6;

    struct Both {
        int in_a, in_b;
    };

    struct Run {
        std::vector<uint32_t> states;
        std::vector<double> lighter;  // The mass from each state on.
        double chance = 1;            // Of the shared risks' values, which both sides have counted.
    };

    bool has_risks(Boundary boundary) const { return !boundary.empty() && boundary.back() >= problem_.node_count; }

    size_t count_nodes(Boundary boundary) const {
        return std::lower_bound(boundary.begin(), boundary.end(), problem_.node_count) - boundary.begin();
    }

    void plan(Boundary a, Boundary b, Boundary kept, const Context& context) {
        context_ = context;
        node_count_ = count_nodes(kept);
        risk_count_ = kept.size() - node_count_;
        shared_.clear();
        closing_.clear();
        shared_risks_.clear();
        chances_.clear();
        origins_.clear();
        width_a_ = a.size();
        width_b_ = b.size();
        for (size_t i = 0, j = 0, k = 0; i < a.size() || j < b.size();) {
            const int variable = j == b.size() || (i < a.size() && a[i] < b[j]) ? a[i] : b[j];
            const bool in_a = i < a.size() && a[i] == variable, in_b = j < b.size() && b[j] == variable;
            const bool is_kept = k < kept.size() && kept[k] == variable, is_node = variable < problem_.node_count;
            if (is_kept) origins_.push_back(int(in_a ? i : a.size() + j));
            if (in_a && in_b) (is_node ? shared_ : shared_risks_).push_back({int(i), int(a.size() + j)});
            if (in_a && in_b && !is_node) chances_.push_back(problem_.risks[variable - problem_.node_count]);
            if (is_node && !is_kept) closing_.push_back(int(i));
            i += in_a;
            j += in_b;
            k += is_kept;
        }
        const size_t size = a.size() + b.size() + 2;
        if (both_.size() < size) {
            both_.resize(size);
            parent_.resize(size);
            needy_.resize(size);
            renamed_.resize(size);
        }
        nodes_b_ = count_nodes(b);
        steps_a_product_ = kStepsAProduct + kept.size() + 2 * shared_.size();
        meter_.add(kStepsATable + size);
    }

    static void sum_up(const Table<Label>& table, Run& run) {
        run.lighter.resize(run.states.size() + 1);
        Sum sum;
        run.lighter.back() = 0;
        for (size_t at = run.states.size(); at--;) {
            sum += table.mass(run.states[at]);
            run.lighter[at] = sum.value();
        }
    }

    void drop(Sum& dropped, double mass, double heaviest) {
        dropped += mass;
        heaviest_dropped_ = std::max(heaviest_dropped_, heaviest);
    }

    // One state of `a` with the states of `b`, for as long as the product is heavy enough.
    void pair_with(const Label* state, double mass, const Table<Label>& b, const Run& run, double live, Sum& dropped) {
        const double least = context_.cutoff * live * (small_ ? kSmallCutoff : 1);
        size_t at = 0;
        for (; at < run.states.size(); ++at) {
            const double product = mass * (b.mass(run.states[at]) / run.chance);
            if (product < least) {
                drop(dropped, mass * (run.lighter[at] / run.chance), product / live);
                break;
            }
            if (!at) std::copy_n(state + kHead, width_a_, both_.begin());
            combine(state, b.labels(run.states[at]), collector_.next());
            collector_.add(product);
            if (at % 1024 == 1023) check_steps(1024);
        }
        check_steps(at % 1024);
    }

    void check_steps(size_t products) {
        meter_.add(1 + products * steps_a_product_);
        if (meter_.steps() > most_steps_) throw WorkLimitExceeded();
    }

    // A state that is decided then takes all of the other side at once.
    Sum pair_independent(const Table<Label>& a, const Table<Label>& b) {
        Sum of_a[kFails + 1], of_b[kFails + 1], dropped;
        const auto fate = [](const Label* state) { return state[kFate] < kUnknown ? 0 : state[kFate]; };
        run_.states.clear();
        for (size_t state = 0; state < a.size(); ++state) of_a[fate(a.labels(state))] += a.mass(state);
        for (size_t state = 0; state < b.size(); ++state) {
            of_b[fate(b.labels(state))] += b.mass(state);
            if (!fate(b.labels(state))) run_.states.push_back(uint32_t(state));
        }
        sum_up(b, run_);
        small_ = a.size() * b.size() <= kSmallJoin;
        const double live = of_a[kLive].value() * of_b[kLive].value();
        for (size_t state = 0; state < a.size(); ++state) {
            if (!fate(a.labels(state))) pair_with(a.labels(state), a.mass(state), b, run_, live, dropped);
        }
        for (int first = 0; first <= kFails; ++first) {
            for (int second = first ? 0 : kUnknown; second <= kFails && of_a[first].high > 0; ++second) {
                if (of_b[second].high == 0) continue;
                collector_.next()[kFate] = Label(std::max(first, second));
                collector_.add(of_a[first].value() * of_b[second].value());
            }
        }
        return dropped;
    }

    // Only states that agree on the shared risks can occur together.
    Sum pair_by_risks(const Table<Label>& a, const Table<Label>& b) {
        std::map<std::vector<int>, Run> runs;
        std::vector<int> down;
        const auto find_down = [&](const Label* state, bool of_b) {
            down.clear();
            for (size_t risk = 0; risk < shared_risks_.size(); ++risk) {
                const Both place = shared_risks_[risk];
                if (state[kHead + (of_b ? place.in_b - width_a_ : place.in_a)]) down.push_back(int(risk));
            }
            meter_.add(kStepsAProduct + shared_risks_.size());
        };
        for (size_t state = 0; state < b.size(); ++state) {
            find_down(b.labels(state), true);
            runs[down].states.push_back(uint32_t(state));
        }
        for (auto& [which, run] : runs) {
            sum_up(b, run);
            for (size_t risk = 0; risk < chances_.size(); ++risk) {
                run.chance *=
                    std::binary_search(which.begin(), which.end(), risk) ? chances_[risk].q : chances_[risk].p;
            }
        }
        small_ = a.size() * b.size() <= kSmallJoin;
        Sum dropped;
        for (size_t state = 0; state < a.size(); ++state) {
            find_down(a.labels(state), false);
            const auto found = runs.find(down);
            // A chance that underflows belongs to states that weigh nothing.
            if (found == runs.end() || found->second.chance == 0) continue;
            pair_with(a.labels(state), a.mass(state), b, found->second, 1, dropped);
        }
        return dropped;
    }

    // The labels of `a` are in `both_` already. Those of `b` follow them, with its blocks numbered on.
    void combine(const Label* a, const Label* b, Label* __restrict out) {
        uint16_t* __restrict const both = both_.data();
        const uint16_t shift = uint16_t(2 * a[kBlockCount]);
        for (size_t at = 0; at < nodes_b_; ++at) both[width_a_ + at] = b[kHead + at] ? b[kHead + at] + shift : 0;
        for (size_t at = nodes_b_; at < width_b_; ++at) both[width_a_ + at] = b[kHead + at];
        const int* const origins = origins_.data();
        for (size_t at = node_count_; at < node_count_ + risk_count_; ++at) out[kHead + at] = Label(both[origins[at]]);
        out[kFate] = std::max(a[kFate], b[kFate]);
        if (out[kFate] >= kUnknown) return;

        uint16_t* __restrict const parent = parent_.data(), * __restrict const renamed = renamed_.data();
        uint16_t* __restrict const needy = needy_.data();
        const int blocks = a[kBlockCount] + b[kBlockCount];
        for (int block = 0; block <= blocks; ++block)
            parent[block] = uint16_t(block), needy[block] = renamed[block] = 0;
        // The lower block is the root, so the fed one always is.
        for (const Both place : shared_) {
            const unsigned first = both[place.in_a], second = both[place.in_b];
            unsigned x = first >> 1, y = second >> 1;
            while (parent[x] != x) x = parent[x];
            while (parent[y] != y) y = parent[y];
            const unsigned root = std::min(x, y);
            needy[root] = uint16_t(needy[x] | needy[y] | ((first | second) & 1));
            parent[x] = parent[y] = uint16_t(root);
        }
        for (int block = 1; block <= blocks; ++block) parent[block] = parent[parent[block]];

        unsigned count = 0, any_needy = 0, any_fed = 0;
        for (size_t at = 0; at < node_count_; ++at) {
            const unsigned label = both[origins[at]], root = parent[label >> 1];
            if (root && !renamed[root]) renamed[root] = uint16_t(2 * ++count + ((label & 1) | needy[root]));
            out[kHead + at] = Label(renamed[root]);
            any_needy |= renamed[root];
            any_fed |= !root;
        }
        out[kBlockCount] = Label(count);
        for (int place : closing_) {
            const unsigned root = parent[both[place] >> 1];
            if (root && needy[root] && !renamed[root]) return decide(out, kFails);
        }
        if (context_.all_terminals && !(any_needy & 1)) decide(out, kWorks);
        // Nothing that was dropped could be joined better than this.
        if (out[kFate] == kAtLeast && (!count || (count == 1 && !any_fed && !context_.has_source))) out[kFate] = kLive;
    }

    void decide(Label* out, Fate fate) const {
        std::fill_n(out, kHead + node_count_, 0);
        out[kFate] = fate;
    }

    void label_ends(const Edge& edge, bool up, std::pair<int, int> ends, Boundary kept, Label* out) const {
        if (up) ends.first = ends.second = ends.first && ends.second ? ends.first | ends.second : 0;
        bool first_is_kept = false, second_is_kept = false, any_needy = false;
        for (size_t at = 0; at < node_count_; ++at) {
            const int own = kept[at] == edge.u ? ends.first : ends.second;
            (kept[at] == edge.u ? first_is_kept : second_is_kept) = true;
            if (own && !(up && at)) ++out[kBlockCount];
            out[kHead + at] = own ? Label(2 * out[kBlockCount] + (own & 1)) : 0;
            any_needy |= own & 1;
        }
        if (up) first_is_kept = second_is_kept = node_count_ > 0;
        if (((ends.first & 1) && !first_is_kept) || ((ends.second & 1) && !second_is_kept)) return decide(out, kFails);
        if (context_.all_terminals && !any_needy) decide(out, kWorks);
    }

    Made finish(double dropped) {
        if (dropped > 0 && !risk_count_) {
            Label* const out = collector_.next();
            out[kFate] = context_.for_sites ? kAtLeast : kUnknown;
            for (size_t at = 0; at < node_count_ && context_.for_sites; ++at)
                out[kHead + at] = Label(2 * ++out[kBlockCount]);
            collector_.add(dropped);
        }
        Made made = collector_.finish();
        if (risk_count_) made->slack = dropped;
        meter_.add(kStepsAProduct * made->size());
        return made;
    }

    const Problem& problem_;
    Collector<Label> collector_;
    Meter meter_;
    uint64_t most_steps_ = 0, steps_a_product_ = 0;
    double heaviest_dropped_ = 0;

    Context context_;
    bool small_ = false;
    size_t width_a_ = 0, width_b_ = 0, nodes_b_ = 0, node_count_ = 0, risk_count_ = 0;
    std::vector<Both> shared_, shared_risks_;
    std::vector<Probability> chances_;
    std::vector<int> origins_,
        closing_;  // Places in `both_`: of each kept variable, and of each node that is not kept.
    std::vector<uint16_t> both_, parent_, needy_, renamed_;
    Run run_;
};

}  // namespace netrel::elimination
