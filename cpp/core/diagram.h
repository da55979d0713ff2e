// A recorded sweep: a layered decision diagram of a problem's structure function.
#pragma once

#include <cstdint>
#include <vector>

#include "core/control.h"

namespace netrel {

struct Diagram {
    // An arc is one of three sinks, or kFirstNode plus the index of a node in the very next level.
    using Arc = uint32_t;
    static constexpr Arc kFails = 0, kWorks = 1, kUnknown = 2, kFirstNode = 3;

    struct Node {
        Arc down, up;
    };

    struct Level {
        int variable;  // The component that this level decides. One that no level decides is irrelevant.
        std::vector<Node> nodes;
    };

    Arc root = kFails;  // Into the first level.
    std::vector<Level> levels;
    bool complete = true;  // False if a budget dropped states: both arcs of those are kUnknown.

    size_t size() const;
    size_t width() const;

    // Merges nodes that stand for the same function, which pays when the diagram is evaluated many times.
    void reduce(Control& control);
};

}  // namespace netrel
