// The expected lost demand, and its derivative by each component's q, from one recursion for each source group.
#include "core/team.h"
#include "services/services.h"

namespace netrel::services {
namespace {

using namespace branching;

constexpr size_t kGradientTasks = 16;

struct GradientLedger : BasicLedger {
    void fails(int site, const Branch& branch, std::span<const int> down) {
        const double stake = branch.weight * double(group.demand_at[site]);
        found.lost += stake;
        since.back() += stake;
        for (int own : down) found.down[group.components[own]] += stake;
    }

    void settle(int site, double works, double undecided) {
        found.served += works * double(group.demand_at[site]),
            found.undecided += undecided * double(group.demand_at[site]);
    }

    void goes_up(int) { since.push_back(0); }

    void is_open_again(int own) {
        const double lost = since.back();
        since.pop_back();
        found.up[group.components[own]] += lost;
        since.back() += lost;
    }

    const SourceGroup& group;
    LossGradient& found;
    std::vector<double> since{0};  // For each component that is up: what was lost since, but not since the next.
};

}  // namespace

LossGradient loss_gradient(const ServiceSet& set, const Pruning& pruning, Control& control) {
    const size_t count = set.groups.size(), shares = (kGradientTasks - 1) / count + 1;
    LossGradient all;
    all.down = all.up = std::vector<double>(set.chances.size());
    std::vector<LossGradient> tasks(kGradientTasks, all);
    Team(control).for_each(kGradientTasks, [&](size_t task, int) {
        for (size_t item = task; item < count * shares; item += kGradientTasks) {
            const SourceGroup& group = set.groups[item / shares];
            GradientLedger ledger{{}, group, tasks[task]};
            Recursion<GradientLedger> recursion(group.graph, pruning, control);
            const int share = int(item % shares);
            tasks[task].work.add(recursion.run(group.source(), group.sites(), share, int(shares), ledger));
        }
    });
    for (const LossGradient& task : tasks) {
        all.lost += task.lost;
        all.served += task.served;
        all.undecided += task.undecided;
        all.work.add(task.work);
        for (size_t at = 0; at < all.down.size(); ++at) {
            all.down[at] += task.down[at];
            all.up[at] += task.up[at];
        }
    }
    return all;
}

}  // namespace netrel::services
