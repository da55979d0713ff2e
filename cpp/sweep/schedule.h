// The steps of a sweep: which component each one decides, and where the frontier's nodes sit in a state.
#pragma once

#include <vector>

#include "core/problem.h"

namespace netrel {

// One end of a link. A node keeps its slot from its first link to its last.
struct End {
    int node = 0, slot = 0;
    bool enters = false, leaves = false;
    int terminal = -1;  // Its rank among the terminals, in order of entry.

    bool terminal_enters() const { return enters && terminal >= 0; }
};

struct Step {
    enum class Kind { kLink, kRisk, kRequiredRisk };
    static constexpr int kEntry = -1;  // The variable of a step that decides no component, but something about `u`.

    Kind kind = Kind::kLink;
    int variable = 0;
    Probability chance{};

    // For a link. The two ends share a slot when u leaves and v takes its place.
    End u, v;
    Length length = 0;
    int slots_before = 0, slots_after = 0;  // One more than the highest slot in use, before and after this step.
    int terminals_ahead = 0;                // Those that enter after this step.
    // A state remembers each failed risk, in a flag, until the last link that depends on it.
    std::vector<int> flags, expiring_flags;
};

struct Schedule {
    // `order` lists the edges of the terminals' component, without loops. With `hand_over`, slots may be shared.
    Schedule(const Problem& problem, const std::vector<int>& order, bool hand_over);

    std::vector<Step> steps;
    int slot_count = 0, flag_count = 0, terminal_count = 0;
    bool all_terminal = true;  // Every node that the steps touch is a terminal.
    bool hopeless = false;     // Some terminal is out of reach with everything up.
    bool has_risks = false;
};

}  // namespace netrel
