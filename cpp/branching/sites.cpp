#include "branching/sites.h"

#include <optional>

#include "core/team.h"

namespace netrel::branching {
namespace {

constexpr int kSharesOfAll = 8;
constexpr size_t kStepsToCopy = 10;

struct SiteLedger : BasicLedger {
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
        sums[place[site]].works += works;
        sums[place[site]].undecided += undecided;
    }

    const std::vector<int>& place;
    double cutoff;
    std::vector<Sums> sums;
    std::vector<int> pending{};
    Work work{};
};

struct Task {
    double weight;
    const Changes* changes;
    int share, shares;
};

// Calls look_at(ledgers), in the order of the tasks, before it adds them up.
Sites run(const SearchGraph& graph, int source, const std::vector<int>& sites, const Pruning& pruning,
          const std::vector<Task>& tasks, Control& control, auto look_at) {
    std::vector<int> place(graph.node_count());
    for (int number = 0; int site : sites) place.at(site) = number++;
    const Claim claim(control, tasks.size() * sites.size() * sizeof(SiteLedger::Sums));
    std::vector ledgers(tasks.size(),
                        SiteLedger{{}, place, pruning.cutoff, std::vector<SiteLedger::Sums>(sites.size())});
    std::vector<std::optional<Recursion<SiteLedger>>> members(control.threads());
    Team(control).for_each(tasks.size(), [&](size_t number, int member) {
        const auto [weight, changes, share, shares] = tasks[number];
        SiteLedger& ledger = ledgers[number];
        if (!changes) {
            if (!members[member]) members[member].emplace(graph, pruning, control);
            ledger.work = members[member]->run(source, sites, share, shares, ledger);
            return;
        }
        control.check();
        SearchGraph own = graph;
        for (const auto& [component, chance] : *changes) own.change(component, chance);
        ledger.cutoff = pruning.cutoff / weight;
        const Pruning scaled{ledger.cutoff, pruning.sampling, mix(pruning.seed + number - share), pruning.most_steps};
        ledger.work = Recursion<SiteLedger>(own, scaled, control).run(source, sites, share, shares, ledger);
        ledger.work.heaviest_dropped *= weight;
        ledger.work.steps += double(kStepsToCopy * own.chances.size());
    });
    look_at(ledgers);

    Sites found{std::vector<Site>(sites.size()), {}, 0};
    std::vector<Samples> samples(sites.size());
    for (size_t task = 0; task < tasks.size(); ++task) {
        const double weight = tasks[task].weight;
        found.work.add(ledgers[task].work);
        // Every term of a sum took some steps.
        found.roundings = std::max(found.roundings, ledgers[task].work.steps);
        for (size_t number = 0; number < sites.size(); ++number) {
            const SiteLedger::Sums& sums = ledgers[task].sums[number];
            Site& site = found.sites[number];
            site.works += weight * sums.works;
            site.fails += weight * sums.fails;
            site.undecided += weight * sums.undecided;
            samples[number].merge(sums.samples, weight);
        }
    }
    found.roundings += double(tasks.size()) + 6.0 * double(graph.chances.size());
    for (size_t number = 0; number < sites.size() && pruning.sampling && pruning.cutoff > 0; ++number) {
        Site& site = found.sites[number];
        const auto [low, high] = samples[number].interval(pruning.cutoff);
        site.estimate = site.fails + samples[number].sum;
        site.low = site.fails + low;
        site.high = site.fails + high;
    }
    return found;
}

}  // namespace

Sites branch_to_sites(const SearchGraph& graph, int source, const std::vector<int>& sites, const Pruning& pruning,
                      int shares, Control& control) {
    std::vector<Task> tasks;
    for (int share = 0; share < shares; ++share) tasks.push_back({1, nullptr, share, shares});
    return run(graph, source, sites, pruning, tasks, control, [](const auto&) {});
}

Sites branch_in_scenarios(const SearchGraph& graph, int source, const std::vector<int>& sites, const Pruning& pruning,
                          const Scenarios& scenarios, std::span<std::array<double, 4>> given, Control& control) {
    if (given.size() != scenarios.size() * sites.size())
        throw std::invalid_argument("a row for each scenario and site");
    std::vector<Task> tasks;
    for (const auto& [weight, changes] : scenarios) {
        const int shares = 1 + int(weight * kSharesOfAll);
        for (int share = 0; share < shares; ++share) tasks.push_back({weight, &changes, share, shares});
    }
    return run(graph, source, sites, pruning, tasks, control, [&](const std::vector<SiteLedger>& ledgers) {
        std::ranges::fill(given, std::array<double, 4>{});
        for (size_t task = 0, first = 0; task < tasks.size(); ++task) {
            for (size_t number = 0; number < sites.size(); ++number) {
                const SiteLedger::Sums& sums = ledgers[task].sums[number];
                std::array<double, 4>& row = given[first + number];
                row[0] += sums.works;
                row[1] += sums.fails;
                row[2] += sums.undecided;
                row[3] += sums.samples.sum;
            }
            if (tasks[task].share + 1 == tasks[task].shares) first += sites.size();
        }
    });
}

}  // namespace netrel::branching
