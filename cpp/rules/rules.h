// The rules that say what a state is.
#pragma once

#include "sweep/rule.h"

namespace netrel {

struct ChosenRule {
    std::unique_ptr<AnyRule> rule;
    double work_a_state, work_a_word;  // The cost model behind Outcome::work.
};

ChosenRule connectivity_rule(const Schedule& schedule);
ChosenRule two_terminal_rule(const Schedule& schedule, Length limit, bool by_distance, Control& control);
ChosenRule many_terminal_rule(const Schedule& schedule, Length limit, bool by_distance, Control& control);

inline ChosenRule choose_rule(const Schedule& schedule, Length limit, bool by_distance, Control& control) {
    if (limit == Problem::kNoLimit || schedule.terminal_count == 1) return connectivity_rule(schedule);
    return (schedule.terminal_count == 2 ? two_terminal_rule : many_terminal_rule)(schedule, limit, by_distance,
                                                                                   control);
}

}  // namespace netrel
