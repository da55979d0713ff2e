#include "branching/sites.h"

#include <optional>

#include "core/team.h"

namespace netrel::branching {
namespace {

struct SiteLedger {
    static constexpr bool kBySite = true;

    struct Sums {
        double works = 0, fails = 0, undecided = 0, pending = 0;
        Samples samples;
    };

    void fails(int site, const Branch& branch, std::span<const int>) {
        Sums& own = sums[place[site]];
        if (branch.sampled && own.pending == 0) pending.push_back(place[site]);
        (branch.sampled ? own.pending : own.fails) += branch.weight;
    }

    void close_sample() {
        for (int site : pending) sums[site].samples.add(std::exchange(sums[site].pending, 0), cutoff);
        pending.clear();
    }

    void settle(int site, double works, double undecided) {
        sums[place[site]].works += works, sums[place[site]].undecided += undecided;
    }

    bool explains(std::span<const int>) const { return false; }

    const std::vector<int>& place;
    double cutoff;
    std::vector<Sums> sums;
    std::vector<int> pending{};
    Effort effort{};
};

}  // namespace

Sites branch_to_sites(const Layout& layout, int source, const std::vector<int>& sites, const Budget& budget, int shares,
                      Control& control) {
    std::vector<int> place(layout.graph.node_count());
    for (int number = 0; int site : sites) place.at(site) = number++;
    const Claim claim(control, shares * sites.size() * sizeof(SiteLedger::Sums));
    std::vector ledgers(shares, SiteLedger{place, budget.cutoff, std::vector<SiteLedger::Sums>(sites.size())});
    std::vector<std::optional<Recursion<SiteLedger>>> members(control.threads());
    Team(control).for_each(shares, [&](size_t share, int member) {
        if (!members[member]) members[member].emplace(layout, budget, control);
        ledgers[share].effort = members[member]->run(source, sites, int(share), shares, ledgers[share]);
    });

    Sites found{std::vector<Site>(sites.size()), {}, 0};
    for (const SiteLedger& ledger : ledgers) {
        found.effort.add(ledger.effort);
        // Every term of a sum took some steps.
        found.roundings = std::max(found.roundings, ledger.effort.steps);
    }
    found.roundings += shares + 6.0 * double(layout.chances.size());
    for (size_t number = 0; number < sites.size(); ++number) {
        Site& site = found.sites[number];
        Samples samples;
        for (const SiteLedger& ledger : ledgers) {
            const SiteLedger::Sums& sums = ledger.sums[number];
            site.works += sums.works, site.fails += sums.fails, site.undecided += sums.undecided;
            samples.sum += sums.samples.sum, samples.squares += sums.samples.squares;
        }
        if (!budget.sampling || budget.cutoff == 0) continue;
        const auto [low, high] = samples.interval(budget.cutoff);
        site.estimate = site.fails + samples.sum, site.low = site.fails + low, site.high = site.fails + high;
    }
    return found;
}

}  // namespace netrel::branching
