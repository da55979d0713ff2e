#include "sweep/schedule.h"

#include <algorithm>
#include <set>
#include <stdexcept>

namespace netrel {
namespace {

// Hands out the lowest number that is free.
class Pool {
  public:
    int take() {
        if (free_.empty()) {
            most_ = std::max(most_, end_ + 1);
            return end_++;
        }
        return free_.extract(free_.begin()).value();
    }

    void give_back(int number) {
        free_.insert(number);
        while (free_.erase(end_ - 1)) --end_;
    }

    int end() const { return end_; }
    int most() const { return most_; }

  private:
    std::set<int> free_;
    int end_ = 0, most_ = 0;
};

Step step_for(const Problem& problem, Step::Kind kind, int variable) {
    Step step;
    step.kind = kind;
    step.variable = variable;
    step.chance = problem.probability(variable);
    return step;
}

}  // namespace

Schedule::Schedule(const Problem& problem, const std::vector<int>& order, bool hand_over)
    : terminal_count(int(problem.terminals.size())) {
    const int first_risk = int(problem.edges.size());
    std::vector<int> links_left(problem.node_count), uses_left(problem.risks.size());
    for (int number : order) {
        const Edge& edge = problem.edges.at(number);
        if (edge.u == edge.v) throw std::invalid_argument("an order holds no loops");
        ++links_left[edge.u], ++links_left[edge.v];
        for (int risk : edge.risks) ++uses_left[risk];
    }
    std::vector<bool> is_terminal(problem.node_count), is_required(problem.risks.size());
    for (int node : problem.terminals) {
        is_terminal[node] = true;
        hopeless |= terminal_count > 1 && links_left[node] == 0;
    }
    if (hopeless) return;
    for (int risk : problem.required) {
        if (!is_required[risk]) steps.push_back(step_for(problem, Step::Kind::kRequiredRisk, first_risk + risk));
        is_required[risk] = has_risks = true;
    }
    if (terminal_count == 1) return;

    Pool slots, flags;
    std::vector<int> slot_of(problem.node_count, -1), flag_of(problem.risks.size(), -1);
    int terminals_entered = 0;
    for (int number : order) {
        const Edge& edge = problem.edges[number];
        Step step = step_for(problem, Step::Kind::kLink, number);
        step.length = edge.length;
        step.slots_before = slots.end();
        for (int risk : edge.risks) {
            if (is_required[risk]) continue;
            if (flag_of[risk] < 0) {
                steps.push_back(step_for(problem, Step::Kind::kRisk, first_risk + risk));
                steps.back().flags = {flag_of[risk] = flags.take()};
                has_risks = true;
            }
            step.flags.push_back(flag_of[risk]);
            if (--uses_left[risk] == 0) step.expiring_flags.push_back(flag_of[risk]);
        }
        for (int flag : step.expiring_flags) flags.give_back(flag);

        auto [u, v] = slot_of[edge.u] < 0 ? std::pair(edge.v, edge.u) : std::pair(edge.u, edge.v);
        for (auto [node, end] : {std::pair(u, &step.u), std::pair(v, &step.v)}) {
            end->enters = slot_of[node] < 0;
            end->leaves = --links_left[node] == 0;
            if (end->enters) {
                const bool inherits = hand_over && node == v && step.u.leaves && !step.u.enters;
                slot_of[node] = inherits ? step.u.slot : slots.take();
                if (is_terminal[node]) end->terminal = terminals_entered++;
            }
            end->node = node, end->slot = slot_of[node];
            all_terminal &= is_terminal[node];
        }
        if (step.u.leaves && step.u.slot != step.v.slot) slots.give_back(step.u.slot);
        if (step.v.leaves) slots.give_back(step.v.slot);
        step.slots_after = slots.end();
        step.terminals_ahead = terminal_count - terminals_entered;
        steps.push_back(std::move(step));
    }
    slot_count = slots.most();
    flag_count = flags.most();
}

}  // namespace netrel
