// A recorded sweep: a layered decision diagram of a problem's structure function.
#pragma once

#include <bit>

#include "core/control.h"
#include "core/mix.h"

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
    bool complete = true;  // False if pruning dropped states: both arcs of those are kUnknown.

    size_t size() const {
        size_t total = 0;
        for (const Level& level : levels) total += level.nodes.size();
        return total;
    }

    size_t bytes() const { return size() * sizeof(Node); }
    size_t size_of(size_t level) const { return level < levels.size() ? levels[level].nodes.size() : 0; }

    size_t width() const {
        size_t widest = 0;
        for (const Level& level : levels) widest = std::max(widest, level.nodes.size());
        return widest;
    }

    // Merges nodes that stand for the same function, which pays when the diagram is evaluated many times.
    void reduce(Control& control) {
        std::vector<Arc> below{kFails, kWorks, kUnknown}, here, table;
        for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
            // Stopping half way would leave the diagram broken, which only an interrupt may do.
            control.check_interrupt();
            std::vector<Node>& nodes = level->nodes;
            here.assign({kFails, kWorks, kUnknown});
            table.assign(std::bit_ceil(2 * nodes.size() + 1), 0);
            const size_t mask = table.size() - 1;
            Arc kept = 0;
            for (const Node old : nodes) {
                const Node node{below[old.down], below[old.up]};
                if (node.down == node.up && node.down < kFirstNode) {
                    here.push_back(node.down);
                    continue;
                }
                size_t slot = mix(uint64_t(node.down) << 32 | node.up) & mask;
                for (; table[slot]; slot = (slot + 1) & mask) {
                    const Node& other = nodes[table[slot] - kFirstNode];
                    if (other.down == node.down && other.up == node.up) break;
                }
                if (!table[slot]) {
                    nodes[kept] = node;
                    table[slot] = kFirstNode + kept++;
                }
                here.push_back(table[slot]);
            }
            nodes.resize(kept);
            nodes.shrink_to_fit();
            std::swap(below, here);
        }
        root = below[root];
    }
};

}  // namespace netrel
