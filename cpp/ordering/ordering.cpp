// A beam search over orders of the nodes. Each node then brings its links to the nodes before it.
#include "ordering/ordering.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <queue>
#include <tuple>

#include "core/mix.h"
#include "ordering/anneal.h"

namespace netrel {
namespace {

// Past this work for each entry of the beam, the frontier is too wide for any order to matter.
constexpr double kMostWork = 3e8;

Neighbours neighbours_of(const Problem& problem) {
    Neighbours around(problem.node_count);
    for (const Edge& edge : problem.edges) {
        if (edge.u == edge.v) continue;
        around[edge.u].push_back(edge.v);
        around[edge.v].push_back(edge.u);
    }
    for (auto& nodes : around) {
        std::sort(nodes.begin(), nodes.end());
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    }
    return around;
}

std::vector<int> breadth_first(const Neighbours& around, int start) {
    std::vector<int> order{start};
    std::vector<bool> seen(around.size());
    seen[start] = true;
    for (size_t i = 0; i < order.size(); ++i) {
        for (int next : around[order[i]]) {
            if (!seen[next]) order.push_back(next);
            seen[next] = true;
        }
    }
    return order;
}

// Nodes on the rim of the network, spread out along it.
std::vector<int> rim_nodes(const Neighbours& around, const std::vector<int>& component, size_t count) {
    if (count >= component.size()) return component;
    std::vector<int> rim{component.back()}, gap(around.size(), int(around.size())), queue;
    while (rim.size() < count) {
        queue.assign(1, rim.back());
        gap[rim.back()] = 0;
        for (size_t i = 0; i < queue.size(); ++i) {
            for (int next : around[queue[i]]) {
                if (gap[next] <= gap[queue[i]] + 1) continue;
                gap[next] = gap[queue[i]] + 1;
                queue.push_back(next);
            }
        }
        rim.push_back(*std::max_element(component.begin(), component.end(), [&](int a, int b) {
            return std::pair(gap[a], around[b].size()) < std::pair(gap[b], around[a].size());
        }));
    }
    return rim;
}

std::vector<int> best_attached_nodes(const Neighbours& around, const std::vector<int>& component) {
    std::priority_queue<std::tuple<int, size_t, int>> waiting;
    const auto offer = [&](int attachments, int node) { waiting.emplace(attachments, around[node].size(), node); };
    for (int node : component) offer(0, node);
    std::vector<int> nodes, attachments(around.size());
    std::vector<bool> placed(around.size());
    while (!waiting.empty()) {
        const int node = std::get<2>(waiting.top());
        waiting.pop();
        if (placed[node]) continue;
        placed[node] = true;
        nodes.push_back(node);
        for (int next : around[node]) {
            if (!placed[next]) offer(++attachments[next], next);
        }
    }
    return nodes;
}

std::vector<double> frontier_costs(size_t node_count, double base) {
    std::vector<double> costs(node_count + 2, 1);
    for (size_t width = 1; width < costs.size(); ++width) {
        // Growth turns linear before it overflows, so that a narrower frontier still costs less.
        costs[width] = costs[width - 1] < 1e200 ? costs[width - 1] * base : costs[width - 1] + 1e200;
    }
    return costs;
}

class BeamSearch {
  public:
    BeamSearch(const Neighbours& around, size_t beam, const std::vector<double>& costs, Control& control)
        : around_(around), beam_(beam), control_(control), costs_(costs) {}

    // Empty if the search gave up.
    std::vector<int> run(int start, size_t node_count) {
        prefixes_.resize(1);
        prefixes_[0].nodes.resize(around_.size());
        for (size_t node = 0; node < around_.size(); ++node) prefixes_[0].nodes[node].open = int(around_[node].size());
        moves_.push_back(move_to(0, start));
        for (size_t placed = 1;; ++placed) {
            advance();
            if (placed == node_count) break;
            if (placed % 8 == 0) control_.check();
            if (work_ > kMostWork * double(beam_)) return {};
            for (size_t index = 0; index < prefixes_.size(); ++index) list_moves(int(index));
        }
        std::vector<int> order;
        for (int at = prefixes_[0].trail; at >= 0; at = trails_[at].previous) order.push_back(trails_[at].node);
        std::reverse(order.begin(), order.end());
        return order;
    }

    double work() const { return work_; }

  private:
    struct NodeState {
        int open : 30 = 0;  // Neighbours that are not placed.
        unsigned placed : 1 = 0, on_fringe : 1 = 0;
    };

    struct Prefix {
        std::vector<NodeState> nodes;
        std::vector<int> fringe;  // Nodes that are not placed, next to one that is.
        int width = 0, trail = -1;
        double cost = 0;
        uint64_t hash = 0;
    };

    struct Move {
        double rank, cost;
        int prefix, node, width;
    };

    struct Trail {
        int previous, node;
    };

    Move move_to(int index, int node) {
        const Prefix& prefix = prefixes_[index];
        int width = prefix.width + (prefix.nodes[node].open > 0), fringe = int(prefix.fringe.size());
        for (int next : around_[node]) {
            const NodeState state = prefix.nodes[next];
            width -= state.placed & (state.open == 1);
            fringe += !state.placed & !state.on_fringe;
        }
        work_ += 12 + 2 * double(around_[node].size());
        const double cost = prefix.cost + costs_[width];
        // The frontier will not shrink at once, and a wide fringe is a wide frontier to come.
        return {cost + 2 * std::sqrt(costs_[width]) * std::sqrt(costs_[fringe]), cost, index, node, width};
    }

    void list_moves(int index) {
        const size_t first = moves_.size();
        for (int node : prefixes_[index].fringe) {
            const Move move = move_to(index, node);
            // A node that opens nothing new never hurts, so there is no need to try the others before it.
            if (prefixes_[index].nodes[node].open == 0) {
                moves_.resize(first);
                moves_.push_back(move);
                return;
            }
            moves_.push_back(move);
        }
    }

    void choose_moves() {
        const auto better = [](const Move& a, const Move& b) {
            return std::tie(a.rank, a.width, a.prefix, a.node) < std::tie(b.rank, b.width, b.prefix, b.node);
        };
        if (const size_t enough = 4 * beam_; moves_.size() > enough) {
            std::nth_element(moves_.begin(), moves_.begin() + enough, moves_.end(), better);
            moves_.resize(enough);
        }
        std::sort(moves_.begin(), moves_.end(), better);
        seen_.assign(std::bit_ceil(4 * beam_), 0);
        size_t kept = 0;
        for (size_t i = 0; i < moves_.size() && kept < beam_; ++i) {
            const uint64_t hash = prefixes_[moves_[i].prefix].hash ^ mix(moves_[i].node);
            size_t slot = hash & (seen_.size() - 1);
            while (seen_[slot] && seen_[slot] != hash) slot = (slot + 1) & (seen_.size() - 1);
            if (!seen_[slot]) moves_[kept++] = moves_[i];
            seen_[slot] = hash;
        }
        moves_.resize(kept);
    }

    void advance() {
        choose_moves();
        heirs_.assign(prefixes_.size(), 0);
        for (const Move& move : moves_) ++heirs_[move.prefix];
        next_.resize(moves_.size());
        for (size_t i = 0; i < moves_.size(); ++i) {
            Prefix& parent = prefixes_[moves_[i].prefix];
            if (--heirs_[moves_[i].prefix] == 0) {
                std::swap(next_[i], parent);
            } else {
                next_[i] = parent;
                work_ += double(around_.size()) / 4;
            }
            place(next_[i], moves_[i]);
            work_ += 150;
        }
        std::swap(prefixes_, next_);
        moves_.clear();
    }

    void place(Prefix& prefix, const Move& move) {
        prefix.nodes[move.node].placed = true;
        std::erase(prefix.fringe, move.node);
        for (int next : around_[move.node]) {
            NodeState& state = prefix.nodes[next];
            --state.open;
            if (!state.placed && !state.on_fringe) prefix.fringe.push_back(next);
            state.on_fringe = true;
        }
        prefix.width = move.width, prefix.cost = move.cost;
        prefix.hash ^= mix(move.node);
        trails_.push_back({prefix.trail, move.node});
        prefix.trail = int(trails_.size()) - 1;
    }

    const Neighbours& around_;
    const size_t beam_;
    Control& control_;
    const std::vector<double>& costs_;
    std::vector<Prefix> prefixes_, next_;
    std::vector<Move> moves_;
    std::vector<Trail> trails_;
    std::vector<uint64_t> seen_;
    std::vector<int> heirs_;
    double work_ = 0;
};

Order link_order(const Problem& problem, const std::vector<int>& nodes) {
    std::vector<int> position(problem.node_count, -1), links_left(problem.node_count);
    for (size_t i = 0; i < nodes.size(); ++i) position[nodes[i]] = int(i);
    std::vector<std::vector<int>> links_back(problem.node_count);
    for (size_t number = 0; number < problem.edges.size(); ++number) {
        const Edge& edge = problem.edges[number];
        if (edge.u == edge.v || position[edge.u] < 0) continue;
        links_back[position[edge.u] > position[edge.v] ? edge.u : edge.v].push_back(int(number));
        ++links_left[edge.u], ++links_left[edge.v];
    }
    Order order;
    std::vector<bool> entered(problem.node_count);
    int width = 0;
    for (int node : nodes) {
        const auto other = [&](int number) { return problem.edges[number].u ^ problem.edges[number].v ^ node; };
        // Links that let a node leave come first: the new node can then take over its slot.
        std::stable_sort(links_back[node].begin(), links_back[node].end(), [&](int a, int b) {
            return std::pair(links_left[other(a)] > 1, position[other(a)]) <
                   std::pair(links_left[other(b)] > 1, position[other(b)]);
        });
        for (int number : links_back[node]) {
            for (int end : {node, other(number)}) {
                width += !entered[end];
                entered[end] = true;
                width -= --links_left[end] == 0;
            }
            order.links.push_back(number);
            order.widths.push_back(width);
        }
    }
    return order;
}

}  // namespace

Order best_attached_order(const Problem& problem) {
    const Neighbours around = neighbours_of(problem);
    return link_order(problem, best_attached_nodes(around, breadth_first(around, problem.terminals.at(0))));
}

// A beam favours prefixes that put the hard part off, so on a large network a few narrow beams from different starts do
// better than one wide one. The best is then annealed.
Order find_order(const Problem& problem, const OrderSearch& search, Control& control) {
    const Neighbours around = neighbours_of(problem);
    const std::vector<int> component = breadth_first(around, problem.terminals.at(0));
    const std::vector<double> costs = frontier_costs(around.size(), search.base);
    std::vector<int> starts = search.starts;
    if (starts.empty()) starts = rim_nodes(around, component, size_t(std::ceil(std::pow(search.beam, 0.35))));
    const size_t beam = std::max<size_t>(search.beam / starts.size(), 1);

    // A hub is best placed first, which no search from the rim finds.
    std::vector<int> best = best_attached_nodes(around, component);
    double least = cost_of(around, best, costs), work = 0;
    for (int start : starts) {
        BeamSearch attempt(around, beam, costs, control);
        std::vector<int> nodes = attempt.run(start, component.size());
        work += attempt.work();
        if (nodes.empty()) break;
        if (const double cost = cost_of(around, nodes, costs); cost < least) least = cost, best = std::move(nodes);
    }
    Order order = link_order(problem, anneal(around, std::move(best), costs, work / 2, control));
    order.work = 1.5 * work;
    return order;
}

}  // namespace netrel
