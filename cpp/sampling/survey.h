// Lists the likely causes of a rare event, and measures how much the list still misses.
//
// Raising every chance to a power below 1, the tilt, makes the event common and keeps the causes in their order of
// likelihood. A tilted state in which the event survives the breaking of all listed causes holds a new one.
#pragma once

#include "sampling/causes.h"
#include "sampling/event.h"

namespace netrel::sampling {

struct Survey {
    Causes causes;
    // A generous estimate of the probability of all unlisted causes; 1 if they are too many to tell.
    double missing = 1;
    // An upper confidence limit for the event itself, which does not rely on the list.
    double ceiling = 1;
    uint64_t steps = 0;
};

// Ends once the list misses less than the share `tolerance`, or after about `steps`. It takes up to twice as many while
// the list is poor and the event too rare for crude sampling to make up for it.
Survey survey(const Event& event, uint64_t seed, uint64_t steps, double tolerance, Control& control);

}  // namespace netrel::sampling
