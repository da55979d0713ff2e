// Samples an event in two parts: the union of the listed causes, and the rest. With no causes this is crude sampling.
#pragma once

#include "sampling/causes.h"
#include "sampling/event.h"

namespace netrel::sampling {

struct Tally {
    uint64_t samples = 0;
    // The states in which the event occurred with no listed cause.
    uint64_t hits = 0;
    // Karp and Luby's estimator: each state gets one listed cause, chosen by probability, and adds 1 - 1 / the number
    // that it then holds. The mean is the share of the causes' summed probability that is counted more than once.
    double overlap = 0;
    uint64_t steps = 0;
};

class Sampler {
  public:
    Sampler(const Problem& problem, bool failure, Causes causes);

    const Event& event() const { return event_; }

    // Block b has the same states in any call. When time runs out, the tally is of the blocks that were finished.
    Tally tally(uint64_t seed, uint64_t first_block, uint64_t samples, Control& control) const;

  private:
    struct Workspace;

    Tally tally_block(Random random, int samples, Workspace& workspace) const;
    double overlap(States& marked, int samples, Random& random, Meter& meter) const;

    Event event_;
    Odds odds_;
    Causes causes_;
    Lottery lottery_;
};

}  // namespace netrel::sampling
