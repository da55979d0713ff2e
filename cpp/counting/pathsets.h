// Counting the working states of a diagram by their number of failed components, in exact integers.
#pragma once

#include <cstdint>
#include <vector>

#include "core/control.h"
#include "core/diagram.h"

namespace netrel {

// Whole numbers of `limbs` words each, the least significant word first.
struct Counts {
    size_t limbs;
    std::vector<uint64_t> words;
};

// Count k is of the working states with k of the diagram's variables down. Trailing zeros are left out.
Counts count_by_failures(const Diagram& diagram, Control& control);

}  // namespace netrel
