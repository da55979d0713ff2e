#include "elimination/passes.h"

#include <cfloat>

#include "core/team.h"
#include "elimination/join.h"

namespace netrel::elimination {
namespace {

// A byte holds twice the number of a block, and its mark.
constexpr int kWidestForBytes = 126;
constexpr int kTasksWanted = 64, kLeastLeavesATask = 64;
// A join multiplies, and its sums count as a few roundings however long they are.
constexpr double kRoundingsAPiece = 6, kRoundingsARisk = 4;

// One thread's joiner each, and the steps of all against their limit.
template <class Label>
class Crew {
  public:
    Crew(const Tree& tree, Pruning pruning, Control& control)
        : team(control), tree_(tree), pruning_(pruning), control_(control), joiners_(control.threads()) {}

    // Before any join: each member is to work on its own copy of the problem, which it may change.
    std::vector<Problem>& separate() { return problems_ = std::vector(joiners_.size(), tree_.problem); }

    Joiner<Label>& joiner(int member) {
        const Problem& problem = problems_.empty() ? tree_.problem : problems_[member];
        if (!joiners_[member]) joiners_[member] = std::make_unique<Joiner<Label>>(problem, control_);
        return *joiners_[member];
    }

    auto join(int member, auto a, auto b, Boundary kept, const Context& context) {
        Joiner<Label>& own = joiner(member);
        const uint64_t before = own.steps();
        const double left = std::clamp(pruning_.most_steps - double(steps_), 0.0, 1e18);
        auto made = own.join(a, b, kept, context, before + uint64_t(left));
        // Whether the limit is kept must not depend on what other threads had done by then.
        if (double(steps_ += own.steps() - before) > pruning_.most_steps) throw WorkLimitExceeded();
        return made;
    }

    void account(Outcome& outcome) const {
        for (const auto& each : joiners_) {
            if (!each) continue;
            outcome.steps += double(each->steps());
            outcome.heaviest_dropped = std::max(outcome.heaviest_dropped, each->heaviest_dropped());
        }
        outcome.roundings = kRoundingsAPiece * double(tree_.pieces.size() + 2);
        for (const Edge& edge : tree_.problem.edges)
            outcome.roundings += 2 * kRoundingsARisk * double(edge.risks.size());
    }

    double cutoff() const { return pruning_.cutoff; }

    Team team;

  private:
    const Tree& tree_;
    const Pruning pruning_;
    Control& control_;
    std::vector<Problem> problems_;
    std::vector<std::unique_ptr<Joiner<Label>>> joiners_;
    std::atomic<uint64_t> steps_ = 0;
};

// The tables of one question: of each piece, and then of all that lies outside each piece.
template <class Label>
class Passes {
  public:
    using Made = typename Joiner<Label>::Made;
    using Side = typename Joiner<Label>::Side;

    // With a `member`, that thread does all the work.
    Passes(const Tree& tree, std::span<const int> sources, std::span<const int> terminals, Crew<Label>& crew,
           int member = kNone)
        : tree_(tree),
          crew_(crew),
          member_(member),
          ends_(tree.problem.node_count, 2),
          held_(tree.pieces.size()),
          inside_(tree.pieces.size()),
          small_(std::max(int(tree.pieces.size()) / 2 / kTasksWanted, kLeastLeavesATask)) {
        for (int node : terminals) ends_[node] = 3;
        for (int node : sources) ends_[node] = 0;
        for (int node : terminals) {
            if (ends_[node] && tree.first_leaf[node] != kNone) ++held_[tree.first_leaf[node]].terminals;
            hopeless_ |= ends_[node] && tree.first_leaf[node] == kNone;
        }
        for_sites_ = terminals.empty();
        for (int piece = 0; piece <= tree.root(); ++piece) {
            const Piece& own = tree.pieces[piece];
            if (own.edge != kNone) held_[piece].source_edges = !ends_[edge_of(piece).u] || !ends_[edge_of(piece).v];
            if (own.parent == kNone) continue;
            held_[own.parent].terminals += held_[piece].terminals,
                held_[own.parent].source_edges += held_[piece].source_edges;
        }
    }

    // Of the whole network. The pieces' tables are kept if the way `down` is to follow.
    Masses up(bool down) {
        if (tree_.pieces.empty()) return {double(!hopeless_), double(hopeless_), 0};
        std::vector<int> tasks;
        for (int piece = 0; piece <= tree_.root(); ++piece) {
            const int parent = tree_.pieces[piece].parent;
            if (is_small(piece) && (parent == kNone || !is_small(parent))) tasks.push_back(piece);
        }
        // Whichever thread finishes the second child goes on to the parent.
        std::vector<std::atomic<char>> waiting(tree_.pieces.size());
        for_each(tasks.size(), [&](size_t task, int member) {
            std::vector<int> below = {tasks[task]};
            for (size_t at = 0; at < below.size(); ++at) {
                const Piece& piece = tree_.pieces[below[at]];
                if (piece.edge == kNone) {
                    below.push_back(piece.left);
                    below.push_back(piece.right);
                }
            }
            for (size_t at = below.size(); at--;) make_inside(below[at], down, member);
            for (int piece = tasks[task]; (piece = tree_.pieces[piece].parent) != kNone && waiting[piece]++;) {
                make_inside(piece, down, member);
            }
        });
        return masses_of(*inside_.back());
    }

    // After the way up, if these leaves have changed as `problem` says.
    Masses again(const Problem& problem, const std::vector<int>& leaves, int member) {
        if (tree_.pieces.empty()) return {double(!hopeless_), double(hopeless_), 0};
        std::map<int, Made> changed;
        for (int piece : leaves) {
            while (piece != kNone && changed.emplace(piece, nullptr).second) piece = tree_.pieces[piece].parent;
        }
        const auto side = [&](int piece) {
            const auto found = changed.find(piece);
            return found == changed.end() ? inside(piece) : Side{*found->second, tree_.boundary(piece)};
        };
        for (auto& [number, made] : changed) {
            const Piece& piece = tree_.pieces[number];
            made = piece.edge != kNone ? leaf(number, problem.edges[piece.edge], member)
                                       : crew_.join(member, side(piece.left), side(piece.right), tree_.boundary(number),
                                                    context(held_[number]));
        }
        return masses_of(side(tree_.root()).table);
    }

    // Calls visit(leaf, the table of all else, member) for each leaf that is `wanted`.
    void down(std::vector<char> wanted, auto visit) {
        if (tree_.pieces.empty()) return;
        for (int piece = 0; piece < tree_.root(); ++piece) wanted[tree_.pieces[piece].parent] |= wanted[piece];
        using Step = std::pair<int, Made>;
        std::vector<Step> wave, tasks;
        if (wanted.back()) (is_small(tree_.root()) ? tasks : wave).emplace_back(tree_.root(), nothing());
        const auto outside_of = [&](const Step& step, bool left, int member) -> Step {
            const Piece& parent = tree_.pieces[step.first];
            const int piece = left ? parent.left : parent.right, sibling = left ? parent.right : parent.left;
            if (!wanted[piece]) return {piece, nullptr};
            const Held rest = {held_.back().terminals - held_[piece].terminals,
                               held_.back().source_edges - held_[piece].source_edges};
            const Side outer = {*step.second, tree_.boundary(step.first)};
            return {piece, crew_.join(member, outer, inside(sibling), tree_.boundary(piece), context(rest))};
        };
        while (!wave.empty()) {
            std::vector<Step> next(2 * wave.size());
            for_each(next.size(), [&](size_t at, int member) { next[at] = outside_of(wave[at / 2], at % 2, member); });
            wave.clear();
            for (Step& step : next) {
                if (step.second) (is_small(step.first) ? tasks : wave).push_back(std::move(step));
            }
        }
        for_each(tasks.size(), [&](size_t task, int member) {
            std::vector<Step> stack;
            for (stack.push_back(std::move(tasks[task])); !stack.empty();) {
                const Step step = std::move(stack.back());
                stack.pop_back();
                if (!step.second) continue;
                if (tree_.pieces[step.first].edge != kNone) {
                    visit(step.first, *step.second, member);
                } else {
                    for (bool left : {false, true}) stack.push_back(outside_of(step, left, member));
                }
            }
        });
    }

    // The whole network, with the leaf's edge at this chance, as the edge's own variables show it.
    Made whole(int leaf, const Table<Label>& outside, Probability chance, std::vector<int>& variables, int member) {
        const Edge& edge = edge_of(leaf);
        variables = {edge.u, edge.v};
        for (int risk : edge.risks) variables.push_back(tree_.problem.node_count + risk);
        std::sort(variables.begin(), variables.end());
        const Context open = {.for_sites = for_sites_};
        const Made own = crew_.joiner(member).leaf(edge, chance, {ends_[edge.u], ends_[edge.v]}, variables,
                                                   {.cutoff = crew_.cutoff(), .for_sites = for_sites_});
        return crew_.join(member, Side{outside, tree_.boundary(leaf)}, Side{*own, variables}, variables, open);
    }

    const Edge& edge_of(int leaf) const { return tree_.problem.edges[tree_.pieces[leaf].edge]; }
    bool hopeless() const { return hopeless_; }

  private:
    struct Held {
        int terminals = 0;  // Each counts in its first leaf.
        int source_edges = 0;
    };

    bool is_small(int piece) const { return tree_.pieces[piece].leaf_count <= small_; }
    Side inside(int piece) const { return {*inside_[piece], tree_.boundary(piece)}; }

    Context context(Held held) const {
        return {crew_.cutoff(), for_sites_, !for_sites_ && held.terminals == held_.back().terminals,
                held.source_edges > 0};
    }

    void for_each(size_t count, const std::function<void(size_t, int)>& job) {
        if (member_ == kNone) return crew_.team.for_each(count, job);
        for (size_t index = 0; index < count; ++index) job(index, member_);
    }

    Masses masses_of(const Table<Label>& root) const {
        Masses masses = {0, 0, root.slack};
        for (size_t state = 0; state < root.size(); ++state) {
            const Label fate = root.labels(state)[kFate];
            masses[fate == kFails ? 1 : fate == kUnknown ? 2 : 0] += root.mass(state);
        }
        return hopeless_ ? Masses{0, 1, 0} : masses;
    }

    Made leaf(int number, const Edge& edge, int member) {
        return crew_.joiner(member).leaf(edge, {edge.p, edge.q}, {ends_[edge.u], ends_[edge.v]}, tree_.boundary(number),
                                         context(held_[number]));
    }

    void make_inside(int number, bool keeps_children, int member) {
        const Piece& piece = tree_.pieces[number];
        const Boundary boundary = tree_.boundary(number);
        if (piece.edge != kNone) {
            inside_[number] = leaf(number, edge_of(number), member);
            return;
        }
        inside_[number] = crew_.join(member, inside(piece.left), inside(piece.right), boundary, context(held_[number]));
        if (!keeps_children) {
            inside_[piece.left].reset();
            inside_[piece.right].reset();
        }
    }

    // The table of no edge at all.
    Made nothing() { return crew_.joiner(std::max(member_, 0)).leaf({}, {1, 0}, {0, 0}, {}, {}); }

    const Tree& tree_;
    Crew<Label>& crew_;
    const int member_;
    std::vector<uint8_t> ends_;  // The label of each node alone.
    std::vector<Held> held_;
    std::vector<Made> inside_;
    const int small_;
    bool for_sites_ = false, hopeless_ = false;
};

// From the whole network with the edge down.
template <class Label>
Split split_of_edge(const Table<Label>& table, size_t risk_count) {
    Split split = {0, 0, 0, table.slack, 0};
    for (size_t state = 0; state < table.size(); ++state) {
        const Label *labels = table.labels(state), u = labels[kHead], v = labels[kHead + 1];
        const bool is_usable = std::none_of(labels + kHead + 2, labels + kHead + 2 + risk_count, std::identity());
        const bool is_met = !((u | v) & 1), is_met_if_up = is_met || (is_usable && !(u && v));
        const Label fate = labels[kFate];
        split[fate == kUnknown ? 3 : fate == kFails || !is_met_if_up ? 0 : is_met ? 2 : 1] += table.mass(state);
    }
    split[4] = split[3];
    return split;
}

// A risk acts on several edges, so no one table shows when it alone decides. That lies between the chances of failing
// with it down and with it up, and the digits that their difference loses go into the bounds.
template <class Label>
Split split_of_risk(const Table<Label>& table, size_t place, Probability chance, double roundings) {
    if (chance.p == 0 || chance.q == 0) return {0, 0, 0, 1, 1};
    Masses given[2] = {{0, 0, table.slack}, {0, 0, table.slack}};
    for (size_t state = 0; state < table.size(); ++state) {
        const Label* labels = table.labels(state);
        const bool fails = labels[kFate] == kFails || ((labels[kHead] | labels[kHead + 1]) & 1);
        given[labels[kHead + place]][labels[kFate] == kUnknown ? 2 : fails] += table.mass(state);
    }
    for (double& mass : given[0]) mass /= chance.p;
    for (double& mass : given[1]) mass /= chance.q;
    const auto &up = given[0], &down = given[1];
    const bool by_failures = down[1] < up[0];
    const double more = by_failures ? down[1] : up[0], less = by_failures ? up[1] : down[0];
    const double error = 2 * DBL_EPSILON * roundings * (more + less + up[2] + down[2]);
    const double least = std::max(more - less - (by_failures ? up[2] : down[2]) - error, 0.0);
    const double rest = std::min(2 * (up[2] + down[2] + error), 1.0);
    return {up[1], least, down[0], rest, rest};
}

template <class Label>
void find_splits(const Tree& tree, Passes<Label>& passes, Outcome& outcome) {
    const Problem& problem = tree.problem;
    const auto [works, fails, undecided] = outcome.masses[0];
    outcome.splits.assign(problem.component_count(), {fails, 0, works, undecided, 0});
    if (passes.hopeless()) return;
    passes.down(std::vector<char>(tree.pieces.size(), true), [&](int leaf, const Table<Label>& outside, int member) {
        const Edge& edge = passes.edge_of(leaf);
        std::vector<int> variables;
        const auto without = passes.whole(leaf, outside, {0, 1}, variables, member);
        outcome.splits[tree.pieces[leaf].edge] = split_of_edge(*without, edge.risks.size());
        for (size_t place = 2; place < variables.size(); ++place) {
            if (tree.first_leaf[variables[place]] != leaf) continue;
            const int risk = variables[place] - problem.node_count;
            const auto with = passes.whole(leaf, outside, {edge.p, edge.q}, variables, member);
            outcome.splits[problem.edges.size() + risk] =
                split_of_risk(*with, place, problem.risks[risk], outcome.roundings);
        }
    });
}

template <class Label>
void find_sites(const Tree& tree, const SourceGroup& group, Crew<Label>& crew, int thread, Masses* found) {
    Passes<Label> passes(tree, group.sources, {}, crew, thread);
    std::vector<int> place_of(tree.problem.node_count, kNone);
    std::vector<char> wanted(tree.pieces.size());
    for (size_t place = 0; place < group.sites.size(); ++place) {
        const int site = group.sites[place];
        found[place] = {0, 1, 0};
        place_of[site] = int(place);
        if (tree.first_leaf[site] != kNone) wanted[tree.first_leaf[site]] = true;
    }
    passes.up(true);
    passes.down(std::move(wanted), [&](int leaf, const Table<Label>& outside, int member) {
        const Edge& edge = passes.edge_of(leaf);
        std::vector<int> variables;
        const auto table = passes.whole(leaf, outside, {edge.p, edge.q}, variables, member);
        for (size_t end : {0, 1}) {
            if (place_of[variables[end]] == kNone || tree.first_leaf[variables[end]] != leaf) continue;
            Masses& masses = found[place_of[variables[end]]] = {0, 0, table->slack};
            for (size_t state = 0; state < table->size(); ++state) {
                const Label* labels = table->labels(state);
                masses[!labels[kHead + end] ? 0 : labels[kFate] == kAtLeast ? 2 : 1] += table->mass(state);
            }
        }
    });
}

// Calls work(crew, outcome) with labels that are wide enough.
Outcome run(const Tree& tree, Pruning pruning, Control& control, auto work) {
    const auto with = [&]<class Label>(Label) {
        Crew<Label> crew(tree, pruning, control);
        Outcome outcome;
        crew.account(outcome);
        work(crew, outcome);
        crew.account(outcome);
        return outcome;
    };
    return tree.width <= kWidestForBytes ? with(uint8_t()) : with(uint16_t());
}

Outcome for_terminals(const Tree& tree, bool with_splits, Pruning pruning, Control& control) {
    return run(tree, pruning, control, [&]<class Label>(Crew<Label>& crew, Outcome& outcome) {
        const std::span<const int> terminals = tree.problem.terminals;
        Passes<Label> passes(tree, terminals.first(1), terminals, crew);
        outcome.masses = {passes.up(with_splits)};
        if (with_splits) find_splits(tree, passes, outcome);
    });
}

}  // namespace

Outcome reliability(const Tree& tree, Pruning pruning, Control& control) {
    return for_terminals(tree, false, pruning, control);
}

Outcome importance(const Tree& tree, Pruning pruning, Control& control) {
    return for_terminals(tree, true, pruning, control);
}

Outcome reliability_after(const Tree& tree, const std::vector<Changes>& cases, Pruning pruning, Control& control) {
    const int first_risk = int(tree.problem.edges.size());
    std::vector<std::vector<int>> leaves_of(tree.problem.component_count());
    for (int piece = 0; piece <= tree.root(); ++piece) {
        const int edge = tree.pieces[piece].edge;
        if (edge == kNone) continue;
        leaves_of[edge].push_back(piece);
        for (int risk : tree.problem.edges[edge].risks) leaves_of[first_risk + risk].push_back(piece);
    }
    return run(tree, pruning, control, [&]<class Label>(Crew<Label>& crew, Outcome& outcome) {
        std::vector<Problem>& problems = crew.separate();
        const std::span<const int> terminals = tree.problem.terminals;
        Passes<Label> passes(tree, terminals.first(1), terminals, crew);
        passes.up(true);
        outcome.masses.resize(cases.size());
        crew.team.for_each(cases.size(), [&](size_t number, int member) {
            Problem& problem = problems[member];
            std::vector<int> leaves;
            for (const auto& [component, chance] : cases[number]) {
                leaves.insert(leaves.end(), leaves_of.at(component).begin(), leaves_of[component].end());
                problem.set_probability(component, chance);
            }
            outcome.masses[number] = passes.again(problem, leaves, member);
            for (const auto& change : cases[number]) {
                problem.set_probability(change.first, tree.problem.probability(change.first));
            }
        });
    });
}

Outcome availability(const Tree& tree, const std::vector<SourceGroup>& groups, Pruning pruning, Control& control) {
    return run(tree, pruning, control, [&](auto& crew, Outcome& outcome) {
        std::vector<size_t> starts = {0};
        for (const SourceGroup& group : groups) starts.push_back(starts.back() + group.sites.size());
        outcome.masses.resize(starts.back());
        if (groups.size() == 1) return find_sites(tree, groups[0], crew, kNone, outcome.masses.data());
        crew.team.for_each(groups.size(), [&](size_t number, int member) {
            find_sites(tree, groups[number], crew, member, outcome.masses.data() + starts[number]);
        });
    });
}

}  // namespace netrel::elimination
