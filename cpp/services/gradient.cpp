#include "services/gradient.h"

#include "core/team.h"

namespace netrel::services {
namespace {

using namespace branching;

constexpr size_t kSlopeTasks = 16;

struct SlopeLedger {
    static constexpr bool kBySite = true;

    void fails(int site, const Branch& branch, std::span<const int> down) {
        const double stake = branch.weight * double(demand_at[site]);
        found.lost += stake, since.back() += stake;
        for (int own : down) found.down[components[own]] += stake;
    }

    void settle(int site, double works, double undecided) {
        found.served += works * double(demand_at[site]), found.undecided += undecided * double(demand_at[site]);
    }

    void goes_up(int) { since.push_back(0); }

    void is_open_again(int own) {
        const double lost = since.back();
        since.pop_back();
        found.up[components[own]] += lost, since.back() += lost;
    }

    void close_sample() {}
    bool explains(std::span<const int>) const { return false; }

    const std::vector<Demand>& demand_at;
    const std::vector<int>& components;
    LossGradient& found;
    std::vector<double> since{0};  // For each component that is up: what was lost since, but not since the next.
};

}  // namespace

LossGradient loss_gradient(const ServiceSet& feeds, const branching::Pruning& budget, Control& control) {
    const size_t count = feeds.feeds.size(), shares = (kSlopeTasks - 1) / count + 1;
    LossGradient all;
    all.down = all.up = std::vector<double>(feeds.chances.size());
    std::vector<LossGradient> tasks(kSlopeTasks, all);
    Team(control).for_each(kSlopeTasks, [&](size_t task, int) {
        for (size_t item = task; item < count * shares; item += kSlopeTasks) {
            const size_t feed = item / shares;
            SlopeLedger ledger{feeds.demand_at[feed], feeds.feeds[feed].components, tasks[task]};
            Recursion<SlopeLedger> recursion(feeds.layouts[feed], budget, control);
            const int share = int(item % shares);
            tasks[task].work.add(recursion.run(feeds.source(feed), feeds.sites(feed), share, int(shares), ledger));
        }
    });
    for (const LossGradient& task : tasks) {
        all.lost += task.lost, all.served += task.served, all.undecided += task.undecided;
        all.work.add(task.work);
        for (size_t at = 0; at < all.down.size(); ++at) all.down[at] += task.down[at], all.up[at] += task.up[at];
    }
    return all;
}

}  // namespace netrel::services
