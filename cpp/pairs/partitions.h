// A sweep that knows no terminals: its states are the partitions of the frontier, and it records where each block goes.
#pragma once

#include <cstdint>
#include <vector>

#include "core/control.h"
#include "core/problem.h"

namespace netrel::pairs {

using Block = uint8_t;

struct Layer {
    static constexpr Block kClosed = 255;  // A block that left the frontier, and can grow no more.
    static constexpr uint32_t kDropped = ~uint32_t(0);

    struct State {
        double mass;
        uint32_t child[2];     // Down, then up, in the next layer.
        uint32_t first_block;  // Counted over the layer.
        Block blocks;          // The nodes that enter here are the last of them, each alone.
        Block joined[2];       // Those that the link joins, the lower first.
        bool idle;             // The step makes no difference, and all mass follows the first child.
    };

    // A terminal that enters in this layer, and how many entering nodes come after it.
    struct Entry {
        int terminal, from_last;
    };

    Probability chance;
    std::vector<Entry> entries;
    std::vector<State> states;
    std::vector<Block> successors[2];  // For each block of each state, its number in each child.
    double dropped = 0;                // The mass of the children that were not kept.

    size_t block_count() const { return successors[0].size(); }
    double weight(const State& state, int up) const { return state.idle ? !up : up ? chance.p : chance.q; }
};

struct Partitions {
    std::vector<Layer> layers;
    std::vector<int> terminals;  // As nodes, in order of entry.
    bool complete = true;
    size_t state_count = 0;
};

// Each layer keeps its `width` heaviest states. The order's links reach all the terminals, and no risk is required.
Partitions sweep_partitions(const Problem& problem, const std::vector<int>& order, size_t width, Control& control);

}  // namespace netrel::pairs
