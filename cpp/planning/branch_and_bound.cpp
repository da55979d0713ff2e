// Depth-first branch and bound over the candidates.
#include <cmath>
#include <map>
#include <numeric>

#include "graph/union_find.h"
#include "planning/cut_bound.h"
#include "planning/evaluator.h"
#include "planning/searches.h"

namespace netrel::planning {
namespace {

constexpr int kDraws = 1000;
constexpr size_t kMostCuts = 100;
constexpr int kMostNeighbours = 20;
// About the nodes of the diagram that can be evaluated in the time that one node of the search tree takes.
constexpr double kWorkABranch = 4000;

// The cuts by which a good design, its poorer neighbours and the existing network fail, commonest first.
std::vector<Cut> likely_cuts(const Catalogue& catalogue, Evaluator& evaluator, Choice good) {
    std::map<Cut, int> counts;
    uint64_t seed = 0;
    const auto draw = [&](const Choice& choice, int count) {
        const Probability outcome = evaluator.evaluate(choice);
        if (outcome.p == 0 || outcome.q == 0) return;
        for (const Cut& cut : evaluator.draw_cuts(choice, count, seed++)) ++counts[cut];
    };
    draw(good, kDraws);
    draw(Choice(catalogue.size()), kDraws);
    for (int candidate = 0, neighbours = 0; candidate < catalogue.size() && neighbours < kMostNeighbours; ++candidate) {
        if (!good[candidate]) continue;
        good[candidate] = false;
        draw(good, kDraws / kMostNeighbours);
        good[candidate] = true;
        ++neighbours;
    }
    std::vector<Cut> cuts;
    for (const auto& [cut, count] : counts) cuts.push_back(cut);
    std::ranges::stable_sort(cuts, std::greater{}, [&](const Cut& cut) { return counts[cut]; });
    cuts.resize(std::min(cuts.size(), kMostCuts));
    return cuts;
}

class BranchAndBound {
  public:
    BranchAndBound(const Catalogue& catalogue, const Diagram& diagram, Goal& goal, Control& control)
        : catalogue_(catalogue),
          goal_(goal),
          control_(control),
          relevant_(relevant_candidates(catalogue, diagram)),
          evaluator_(catalogue, diagram, control),
          cut_bound_(catalogue, likely_cuts(catalogue, evaluator_, goal.best() ? goal.best()->choice : relevant_),
                     control),
          by_cost_(catalogue.size()) {
        std::iota(by_cost_.begin(), by_cost_.end(), 0);
        std::ranges::stable_sort(by_cost_, {}, [&](int candidate) { return catalogue.costs[candidate]; });
    }

    size_t run() {
        Decisions root(catalogue_.size(), Decision::kOut);
        for (int candidate = 0; candidate < catalogue_.size(); ++candidate) {
            if (relevant_[candidate]) root[candidate] = catalogue_.costs[candidate] ? Decision::kOpen : Decision::kIn;
        }
        stack_.push_back({root, 0, 1, true});
        while (!stack_.empty()) {
            Node node = std::move(stack_.back());
            stack_.pop_back();
            control_.check();
            ++visited_;
            if (!branch(node)) control_.set_progress(done_ += node.share_of_tree);
        }
        return visited_;
    }

  private:
    struct Node {
        Decisions decisions;
        double least_odds;
        double share_of_tree;
        bool shrunk;  // Whether a candidate was left out since the diagram last saw the node's fullest design.
    };

    // Pushes the node's children, unless it can hold no design of use.
    bool branch(Node& node) {
        Cost money = goal_.budget(node.least_odds), open_cost = 0;
        for (int candidate : by_cost_) {
            if (node.decisions[candidate] == Decision::kIn) money -= catalogue_.costs[candidate];
        }
        if (money < 0) return false;
        for (int candidate : by_cost_) {
            if (node.decisions[candidate] != Decision::kOpen) continue;
            if (catalogue_.costs[candidate] > money) {
                decide(node, candidate, Decision::kOut);
            } else {
                open_cost += catalogue_.costs[candidate];
            }
        }
        if (!can_span(node.decisions, money)) return false;

        const bool use_cuts = goal_.most_odds() >= CutBound::kLeastOdds;
        const CutBound::Depth depth = visited_ == 1 ? CutBound::kThorough : CutBound::kQuick;
        if (use_cuts && cut_bound_.share(node.decisions, money, goal_.most_odds(), depth) > 1) return false;
        const std::vector<CutBound::Branches> none(use_cuts ? 0 : catalogue_.size(), {0, 0});
        const auto& branches = use_cuts ? cut_bound_.branches() : none;
        const Decisions before = node.decisions;
        for (int candidate : by_cost_) {
            if (node.decisions[candidate] != Decision::kOpen) continue;
            if (branches[candidate].out > 1 && branches[candidate].in > 1) return false;
            if (branches[candidate].out > 1) decide(node, candidate, Decision::kIn);
            if (branches[candidate].in > 1) decide(node, candidate, Decision::kOut);
        }
        if (node.decisions == before && (open_cost <= money || (node.shrunk && diagram_pays()))) {
            if (!bound_by_fullest(node)) return false;
        }
        if (node.decisions != before) {
            stack_.push_back(std::move(node));
            return true;
        }
        if (open_cost == 0) return false;
        split(std::move(node), branches);
        return true;
    }

    static void decide(Node& node, int candidate, Decision decision) {
        node.decisions[candidate] = decision;
        node.shrunk |= decision == Decision::kOut;
    }

    // When all nodes are terminals, a design holds a spanning tree, and Kruskal's is the cheapest.
    bool can_span(const Decisions& decisions, Cost money) {
        const Problem& problem = catalogue_.problem;
        if (int(problem.terminals.size()) < problem.node_count) return true;
        UnionFind nodes(problem.node_count);
        int parts = problem.node_count;
        for (size_t edge = 0; edge < problem.edges.size(); ++edge) {
            const int candidate = catalogue_.candidate_of[edge];
            if (candidate != Catalogue::kFixed && decisions[candidate] != Decision::kIn) continue;
            parts -= nodes.join(problem.edges[edge].u, problem.edges[edge].v);
        }
        for (int candidate : by_cost_) {
            const Edge& edge = problem.edges[catalogue_.edges[candidate]];
            if (decisions[candidate] != Decision::kOpen || !nodes.join(edge.u, edge.v)) continue;
            money -= catalogue_.costs[candidate];
            --parts;
        }
        return parts == 1 && money >= 0;
    }

    // A large diagram is asked only as often as its answers have been of use, and now and then to find out.
    bool diagram_pays() {
        const double success = (useful_evaluations_ + 1.0) / (evaluations_ + 1.0);
        credit_ += kWorkABranch * (0.5 + 30 * success * success);
        if (credit_ < double(evaluator_.size())) return false;
        credit_ = 0;
        return true;
    }

    // No design here beats the one with all open candidates. A link that even that one cannot spare is built.
    bool bound_by_fullest(Node& node) {
        Choice fullest;
        for (Decision decision : node.decisions) fullest.push_back(decision != Decision::kOut);
        const Probability outcome = evaluator_.evaluate_with_flips(fullest);
        goal_.offer(fullest, catalogue_.cost(fullest), outcome);
        node.least_odds = odds(outcome);
        node.shrunk = false;
        const bool of_use = node.least_odds <= goal_.most_odds();
        bool decided = false;
        for (int candidate : by_cost_) {
            if (node.decisions[candidate] != Decision::kOpen) continue;
            if (odds(evaluator_.flipped(candidate)) <= goal_.most_odds()) continue;
            decide(node, candidate, Decision::kIn);
            decided = true;
        }
        ++evaluations_;
        useful_evaluations_ += decided;
        return of_use;
    }

    // On the dearest open candidate, with the more promising side on top of the stack.
    void split(Node node, const std::vector<CutBound::Branches>& branches) {
        const auto is_open = [&](int candidate) { return node.decisions[candidate] == Decision::kOpen; };
        const int chosen = *std::find_if(by_cost_.rbegin(), by_cost_.rend(), is_open);
        const bool in_first = branches[chosen].in < branches[chosen].out;
        node.share_of_tree /= 2;
        stack_.push_back(node);
        decide(stack_.back(), chosen, in_first ? Decision::kOut : Decision::kIn);
        decide(node, chosen, in_first ? Decision::kIn : Decision::kOut);
        stack_.push_back(std::move(node));
    }

    const Catalogue& catalogue_;
    Goal& goal_;
    Control& control_;
    const Choice relevant_;
    Evaluator evaluator_;
    CutBound cut_bound_;
    std::vector<int> by_cost_;
    std::vector<Node> stack_;
    size_t visited_ = 0;
    double evaluations_ = 0, useful_evaluations_ = 0, credit_ = 0, done_ = 0;
};

}  // namespace

size_t branch_and_bound(const Catalogue& catalogue, const Diagram& diagram, Goal& goal, Control& control) {
    return BranchAndBound(catalogue, diagram, goal, control).run();
}

double least_odds(const Catalogue& catalogue, const Diagram& diagram, const Candidates& good, Cost budget,
                  double most_odds, Control& control) {
    Evaluator evaluator(catalogue, diagram, control);
    return CutBound(catalogue, likely_cuts(catalogue, evaluator, catalogue.choice_of(good)), control)
        .least_odds(budget, most_odds);
}

}  // namespace netrel::planning
