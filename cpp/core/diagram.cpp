#include "core/diagram.h"

#include <bit>

#include "core/mix.h"

namespace netrel {

size_t Diagram::size() const {
    size_t total = 0;
    for (const Level& level : levels) total += level.nodes.size();
    return total;
}

size_t Diagram::width() const {
    size_t widest = 0;
    for (const Level& level : levels) widest = std::max(widest, level.nodes.size());
    return widest;
}

void Diagram::reduce(Control& control) {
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

}  // namespace netrel
