// The distribution of the demand that the first terminal does not reach, without a limit.
//
// A sweep records who is served and who is lost. A pass up its diagram finds how likely each state is to come true, and
// a pass down carries each state's losses so far.
#include <numeric>
#include <stdexcept>

#include "rules/rules.h"
#include "services/services.h"

namespace netrel::services {
namespace {

constexpr size_t kLossesAState = 32;
constexpr double kWorkALoss = 8;

struct Loss {
    Demand amount;
    double mass;
};

// For each state of a level, its losses by rising amount.
struct Lists {
    Lists(std::vector<size_t> room, Control& control)
        : first(std::move(room)), all(std::reduce(first.begin(), first.end()), control) {
        std::exclusive_scan(first.begin(), first.end(), first.begin(), size_t(0));
        end = first;
    }

    std::span<Loss> of(size_t state) const { return {all.data() + first[state], all.data() + end[state]}; }

    std::vector<size_t> first, end;
    Scratch<Loss> all;
};

class LossPasses {
  public:
    LossPasses(const Schedule& schedule, const Diagram& diagram, Demand most, Outcome& outcome, Control& control)
        : steps_(schedule.steps), diagram_(diagram), most_(most), outcome_(outcome), control_(control) {}

    void run(const std::vector<Demand>& demands, size_t most_losses) {
        const Claim claim(control_, diagram_.size() * sizeof(double));
        go_up();
        auto lists = std::make_unique<Lists>(std::vector<size_t>{1}, control_);
        lists->all.data()[lists->end[0]++] = {0, 1};
        for (size_t level = 0; level < diagram_.levels.size(); ++level) {
            control_.check();
            thin(*lists, level, most_losses);
            const netrel::Step& step = steps_[level];
            lists = next(*lists, level, step.variable == netrel::Step::kEntry ? demands[step.u.node] : 0);
        }
        // The two passes take no more roundings than the sweep did, but for the sums of all losses.
        outcome_.roundings = 2 * outcome_.roundings + terms_;
    }

  private:
    double comes_true(size_t level, Diagram::Arc arc) const {
        return arc < Diagram::kFirstNode ? arc == Diagram::kWorks : truth_[level + 1][arc - Diagram::kFirstNode];
    }

    void go_up() {
        truth_.resize(diagram_.levels.size() + 1);
        for (size_t level = diagram_.levels.size(); level--;) {
            control_.check();
            const auto [p, q] = steps_[level].chance;
            for (const auto [down, up] : diagram_.levels[level].nodes) {
                truth_[level].push_back(q * comes_true(level, down) + p * comes_true(level, up));
            }
        }
    }

    void thin(Lists& lists, size_t level, size_t most_losses) {
        const std::vector<double>& truth = truth_[level];
        size_t count = 0;
        for (size_t state = 0; state < truth.size(); ++state) count += lists.of(state).size();
        outcome_.work += kWorkALoss * double(count);
        if (count <= most_losses) return;
        masses_.clear();
        for (size_t state = 0; state < truth.size(); ++state) {
            for (const Loss& loss : lists.of(state)) masses_.add(loss.mass * truth[state]);
        }
        Sieve sieve{masses_.rank_for_width(most_losses)};
        for (size_t state = 0; state < truth.size(); ++state) {
            const auto gone = std::ranges::remove_if(lists.of(state), [&](const Loss& loss) {
                double mass = loss.mass * truth[state];
                if (sieve.keeps(mass)) return false;
                outcome_.dropped += mass;
                ++terms_;
                return true;
            });
            lists.end[state] -= gone.size();
        }
    }

    std::unique_ptr<Lists> next(const Lists& lists, size_t level, Demand if_down) {
        const std::vector<Diagram::Node>& nodes = diagram_.levels[level].nodes;
        const auto [p, q] = steps_[level].chance;
        const auto each_arc = [&](auto follow) {
            for (size_t state = 0; state < nodes.size(); ++state) {
                const auto [down, up] = nodes[state];
                const bool is_idle = down == up && !if_down;
                if (comes_true(level, down) > 0) follow(lists.of(state), down, is_idle ? p + q : q, if_down);
                if (comes_true(level, up) > 0 && !is_idle) follow(lists.of(state), up, p, 0);
            }
        };
        std::vector<size_t> room(truth_[level + 1].size());
        each_arc([&](std::span<const Loss> losses, Diagram::Arc arc, double, Demand) {
            if (arc >= Diagram::kFirstNode) room[arc - Diagram::kFirstNode] += losses.size();
        });
        auto later = std::make_unique<Lists>(std::move(room), control_);
        each_arc([&](std::span<const Loss> losses, Diagram::Arc arc, double chance, Demand more) {
            if (chance == 0) return;
            for (; !losses.empty() && losses.back().amount + more >= most_; losses = losses.first(losses.size() - 1)) {
                outcome_.fails += losses.back().mass * chance * comes_true(level, arc);
                ++terms_;
            }
            if (arc != Diagram::kWorks) return add(losses, chance, more, *later, arc - Diagram::kFirstNode);
            for (const auto [amount, mass] : losses) {
                outcome_.by_distance[amount + more] += mass * chance;
                ++terms_;
            }
        });
        return later;
    }

    void add(std::span<const Loss> losses, double chance, Demand more, Lists& lists, size_t state) {
        const std::span<Loss> there = lists.of(state);
        earlier_.assign(there.begin(), there.end());
        Loss* out = there.data();
        auto old = earlier_.begin();
        for (const auto [amount, mass] : losses) {
            while (old != earlier_.end() && old->amount < amount + more) *out++ = *old++;
            const bool is_there = old != earlier_.end() && old->amount == amount + more;
            *out++ = {amount + more, mass * chance + (is_there ? old++->mass : 0)};
        }
        lists.end[state] = std::copy(old, earlier_.end(), out) - lists.all.data();
    }

    const std::vector<netrel::Step>& steps_;
    const Diagram& diagram_;
    const Demand most_;
    Outcome& outcome_;
    Control& control_;
    std::vector<std::vector<double>> truth_;
    std::vector<Loss> earlier_;
    Histogram masses_;
    double terms_ = 0;
};

}  // namespace

Outcome sweep_losses(const Problem& problem, const std::vector<int>& order, const std::vector<Demand>& demands,
                     Demand most, size_t width, Control& control) {
    Schedule schedule(problem, order, /*hand_over=*/false);
    if (schedule.steps.empty()) throw std::invalid_argument("the terminals are not connected");
    const ChosenRule rule = served_or_lost_rule(schedule, problem.terminals[0]);
    netrel::Pruning pruning;
    pruning.width = width;
    Diagram diagram;
    Outcome outcome = sweep(schedule, rule, pruning, &diagram, control);
    // What failed there was a wrong guess, and no outage.
    outcome.fails = 0;
    LossPasses(schedule, diagram, most, outcome, control).run(demands, kLossesAState * width);
    return outcome;
}

}  // namespace netrel::services
