#include "evaluation/flips.h"

#include <mutex>

#include "sampling/event.h"

namespace netrel::evaluation {

Flips sample_flips(const Problem& problem, const SamplePlan& plan, Control& control) {
    using namespace sampling;
    const Event event(problem, /*failure=*/true);
    const Odds odds(event.chances);
    const size_t count = event.component_count();
    control.claim(control.threads() * event.workspace_bytes());
    Flips total{0, 0, std::vector<uint64_t>(count), std::vector<uint64_t>(count)};
    std::mutex adding;
    sample_blockwise(plan, control, [&](size_t block, Meter& meter) {
        Random random(plan.seed, block);
        Judge judge(event, meter);
        States down;
        odds.draw(down, random, meter);
        const auto failing = [&](const Lanes& asked) {
            Lanes surely;
            for (int risk : problem.required) surely |= asked & down[problem.edges.size() + risk];
            const Lanes rest = asked & ~surely;
            return rest.any() ? surely | judge.occurs(down, rest) : surely;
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
