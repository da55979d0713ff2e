// Work counted in steps and not in seconds, so that a budget buys the same answer on every machine.
#pragma once

#include <cstdint>

#include "core/control.h"

namespace netrel {

// A step is about the work of following one link.
class Meter {
  public:
    explicit Meter(Control& control) : control_(control) {}

    uint64_t steps() const { return steps_; }

    void add(uint64_t steps) {
        steps_ += steps;
        if (steps_ < next_check_) return;
        next_check_ = steps_ + kStepsBetweenChecks;
        control_.check();
    }

  private:
    static constexpr uint64_t kStepsBetweenChecks = 200'000;

    Control& control_;
    uint64_t steps_ = 0, next_check_ = 0;
};

}  // namespace netrel
