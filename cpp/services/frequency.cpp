// How often each service goes down, from one recursion for each source group.
//
// Each component fails and is repaired at its own rates, so the process is reversible. Outages then end as often as
// the sum, over the states in which the service is down, of probability times (repair rates - failure rates).
#include <cfloat>

#include "core/team.h"
#include "services/services.h"

namespace netrel::services {
namespace {

using namespace branching;

struct FlowLedger : BasicLedger {
    struct Sums {
        double repairs = 0, failures = 0, undecided = 0;
    };

    // What a branch leaves open flows in as much as out, and adds nothing.
    void fails(int site, const Branch& branch, std::span<const int> down) {
        for (int own : down) sums[site].repairs += branch.weight * rates[own].repair;
        sums[site].failures += branch.weight * of_those_up.back();
    }

    void settle(int site, double, double undecided) { sums[site].undecided += undecided; }
    void goes_up(int own) { of_those_up.push_back(of_those_up.back() + rates[own].failure); }
    void is_open_again(int) { of_those_up.pop_back(); }

    const std::vector<Rates>& rates;
    std::vector<Sums> sums;
    std::vector<double> of_those_up{0};
};

}  // namespace

Frequencies outage_frequencies(const ServiceSet& set, const std::vector<double>& repair_rates,
                               const std::vector<int>& services, const Pruning& pruning, Control& control) {
    std::vector<std::vector<int>> sites(set.groups.size());
    for (int service : services) sites[set.homes.at(service).group].push_back(set.homes[service].site);
    Frequencies found{std::vector<std::pair<double, double>>(services.size()), {}};
    std::vector<Work> work_by_group(sites.size());
    Team(control).for_each(sites.size(), [&](size_t number, int) {
        std::vector<int>& own = sites[number];
        if (own.empty()) return;
        std::ranges::sort(own);
        own.erase(std::unique(own.begin(), own.end()), own.end());
        const SourceGroup& group = set.groups[number];
        const std::vector<Rates> rates = group.rates(repair_rates);
        FlowLedger ledger{{}, rates, std::vector<FlowLedger::Sums>(group.graph.node_count())};
        Recursion<FlowLedger> recursion(group.graph, pruning, control);
        work_by_group[number] = recursion.run(group.source(), own, 0, 1, ledger);
        // An undecided state has at most its branch's components down, and of the others the usual few.
        double failures = 0, quickest = 0;
        for (const Rates& each : rates) {
            failures += each.failure;
            quickest = std::max(quickest, each.repair);
        }
        const double most_repairs = double(recursion.deepest() + 1) * quickest + 2 * failures;
        const double error = DBL_EPSILON * (work_by_group[number].steps + 8.0 * double(rates.size()));
        for (size_t place = 0; place < services.size(); ++place) {
            if (set.homes[services[place]].group != number) continue;
            const FlowLedger::Sums& sums = ledger.sums[set.homes[services[place]].site];
            const double sure = sums.repairs - sums.failures, rounding = error * (sums.repairs + sums.failures);
            found.bounds[place] = {std::max(sure - rounding - sums.undecided * failures * (1 + error), 0.0),
                                   std::max(sure + rounding + sums.undecided * most_repairs * (1 + error), 0.0)};
        }
    });
    for (const Work& work : work_by_group) found.work.add(work);
    return found;
}

}  // namespace netrel::services
