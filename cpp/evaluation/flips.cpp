#include "evaluation/flips.h"

#include <mutex>

#include "sampling/event.h"

namespace netrel::evaluation {
namespace {

// Perfect edges, and component i as risk i. An event numbers the edges anew, but keeps the risks last and in order.
Problem with_risks_only(const Problem& problem) {
    Problem recast = problem;
    recast.risks.clear();
    for (int i = 0; i < problem.component_count(); ++i) recast.risks.push_back(problem.probability(i));
    for (int number = 0; Edge& edge : recast.edges) {
        edge.p = 1, edge.q = 0;
        for (int& risk : edge.risks) risk += int(problem.edges.size());
        edge.risks.push_back(number++);
    }
    return recast;
}

}  // namespace

Flips sample_flips(const Problem& problem, const SamplePlan& plan, Control& control) {
    using namespace sampling;
    const Event event(with_risks_only(problem), /*failure=*/true);
    const Odds odds(event.chances);
    const size_t count = problem.component_count(), first = event.component_count() - count;
    control.claim(control.threads() * event.workspace_bytes());
    Flips total{0, 0, std::vector<uint64_t>(count), std::vector<uint64_t>(count)};
    std::mutex adding;
    sample_blockwise(plan, control, [&](size_t block, Meter& meter) {
        Random random(plan.seed, block);
        Judge judge(event, meter);
        States marked;
        odds.draw(marked, random, meter);
        const std::span<Lanes> down(marked.begin() + first, count);
        const auto failing = [&](const Lanes& asked) {
            Lanes surely;
            for (int risk : problem.required) surely |= asked & down[problem.edges.size() + risk];
            const Lanes rest = asked & ~surely;
            return rest.any() ? surely | judge.occurs(marked, rest) : surely;
        };
        const Lanes failed = failing(Lanes::all());
        std::vector<int> fails(count), critical(count);
        for (size_t i = 0; i < count; ++i) {
            // A repair can change only a failure, and a breakdown only a success.
            const Lanes repairable = failed & down[i], breakable = ~failed & ~down[i];
            down[i] = ~down[i];
            const Lanes after = failing(repairable | breakable);
            down[i] = ~down[i];
            meter.add(1);
            const int repaired = (repairable & ~after).count();
            fails[i] = failed.count() - repaired;
            critical[i] = repaired + (breakable & after).count();
        }
        const std::lock_guard lock(adding);
        total.samples += kLanes, total.failures += failed.count();
        for (size_t i = 0; i < count; ++i) total.fails[i] += fails[i], total.critical[i] += critical[i];
    });
    return total;
}

}  // namespace netrel::evaluation
