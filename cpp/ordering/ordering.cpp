// The search is over orders of the nodes. Each node then brings its links to the nodes before it.
#include "ordering/ordering.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>

#include "graph/shortest_paths.h"
#include "ordering/anneal.h"
#include "ordering/beam.h"

namespace netrel {
namespace {

// One link for each two neighbours.
Graph simple_graph(const Problem& problem) {
    std::vector<Link> links;
    for (const Edge& edge : problem.edges) links.push_back({std::min(edge.u, edge.v), std::max(edge.u, edge.v), 1});
    const auto ends = [](const Link& link) { return std::pair(link.u, link.v); };
    std::ranges::sort(links, {}, ends);
    links.erase(std::ranges::unique(links, {}, ends).begin(), links.end());
    return Graph(problem.node_count, std::move(links));
}

// Nodes on the rim of the network, spread out along it.
std::vector<int> rim_nodes(const Graph& graph, const std::vector<int>& component, size_t count) {
    if (count >= component.size()) return component;
    std::vector<int> rim{component.back()};
    std::vector<Length> gap(graph.node_count(), kUnreached);
    for (ShortestPaths paths(graph); rim.size() < count;) {
        paths.spread(rim.back());
        for (int node : component) gap[node] = std::min(gap[node], paths.distance(node));
        rim.push_back(*std::max_element(component.begin(), component.end(), [&](int a, int b) {
            return std::pair(gap[a], graph.arcs(b).size()) < std::pair(gap[b], graph.arcs(a).size());
        }));
    }
    return rim;
}

std::vector<int> best_attached_nodes(const Graph& graph, const std::vector<int>& component) {
    std::priority_queue<std::tuple<int, size_t, int>> waiting;
    const auto offer = [&](int attachments, int node) { waiting.emplace(attachments, graph.arcs(node).size(), node); };
    for (int node : component) offer(0, node);
    std::vector<int> nodes, attachments(graph.node_count());
    std::vector<bool> placed(graph.node_count());
    while (!waiting.empty()) {
        const int node = std::get<2>(waiting.top());
        waiting.pop();
        if (placed[node]) continue;
        placed[node] = true;
        nodes.push_back(node);
        for (const auto [next, edge] : graph.arcs(node)) {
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

// The node orders that are worth comparing.
class Candidates {
  public:
    Candidates(const Graph& graph, int beam, double base, Control& control)
        : graph_(graph), beam_(beam), control_(control), costs_(frontier_costs(graph.node_count(), base)) {}

    // A beam favours prefixes that put the hard part off, so a few narrow beams do better than one wide one.
    void offer_beams(const std::vector<int>& component, std::vector<int> starts) {
        const size_t count = size_t(std::ceil(std::pow(beam_, 0.35)));
        if (starts.empty()) starts = rim_nodes(graph_, component, count);
        const size_t beam = std::max<size_t>(beam_ / starts.size(), 1);
        for (int start : starts) offer(beam_search(graph_, start, component.size(), beam));
    }

    // Hubs stay in the frontier anyway, and hide the shape of the rest from a beam.
    void offer_hubs_first(const std::vector<int>& component) {
        size_t degrees = 0;
        for (int node : component) degrees += graph_.arcs(node).size();
        std::vector<int> order;
        std::vector<bool> seen(graph_.node_count());
        for (int node : component) {
            seen[node] = graph_.arcs(node).size() * component.size() > kHubDegrees * degrees;
            if (seen[node]) order.push_back(node);
        }
        if (order.empty()) return;
        std::vector<Link> links;
        for (int edge = 0; edge < graph_.edge_count(); ++edge) {
            if (!seen[graph_.link(edge).u] && !seen[graph_.link(edge).v]) links.push_back(graph_.link(edge));
        }
        const Graph rest(graph_.node_count(), std::move(links));
        ShortestPaths paths(rest);
        for (int node : component) {
            if (seen[node]) continue;
            std::vector<int> piece = paths.component_of(node), better;
            for (int member : piece) seen[member] = true;
            if (piece.size() * kMostSearchedPieces > component.size()) {
                better = beam_search(rest, piece.back(), piece.size(), (beam_ + 1) / 2);
            }
            if (!better.empty()) piece = std::move(better);
            order.insert(order.end(), piece.begin(), piece.end());
        }
        offer(std::move(order));
    }

    void offer(std::vector<int> order) {
        if (order.empty()) return;
        const double cost = Annealer(graph_, order, costs_).total();
        if (best_.empty() || cost < least_) {
            least_ = cost;
            best_ = std::move(order);
        }
    }

    std::vector<int> annealed_best() {
        const double annealing = work_ / 2;
        work_ += annealing;
        return Annealer(graph_, best_, costs_).run(annealing, control_);
    }

    double work() const { return work_; }

  private:
    static constexpr size_t kHubDegrees = 4;  // Times the mean degree.
    static constexpr size_t kMostSearchedPieces = 50;

    std::vector<int> beam_search(const Graph& graph, int start, size_t node_count, size_t beam) {
        BeamSearch search(graph, beam, costs_, control_);
        std::vector<int> order = search.run(start, node_count);
        work_ += search.work();
        return order;
    }

    const Graph& graph_;
    const int beam_;
    Control& control_;
    const std::vector<double> costs_;
    std::vector<int> best_;
    double least_ = 0, work_ = 0;
};

Order link_order(const Problem& problem, const std::vector<int>& nodes) {
    std::vector<int> position(problem.node_count, -1), links_left(problem.node_count);
    for (size_t i = 0; i < nodes.size(); ++i) position[nodes[i]] = int(i);
    std::vector<std::vector<int>> links_back(problem.node_count);
    for (size_t number = 0; number < problem.edges.size(); ++number) {
        const Edge& edge = problem.edges[number];
        if (edge.u == edge.v || position[edge.u] < 0) continue;
        links_back[position[edge.u] > position[edge.v] ? edge.u : edge.v].push_back(int(number));
        ++links_left[edge.u];
        ++links_left[edge.v];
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
    const Graph graph = simple_graph(problem);
    return link_order(problem, best_attached_nodes(graph, ShortestPaths(graph).component_of(problem.terminals.at(0))));
}

Order find_order(const Problem& problem, int beam, double base, const std::vector<int>& starts, Control& control) {
    const Graph graph = simple_graph(problem);
    const std::vector<int> component = ShortestPaths(graph).component_of(problem.terminals.at(0));
    Candidates candidates(graph, beam, base, control);
    candidates.offer_beams(component, starts);
    candidates.offer_hubs_first(component);
    candidates.offer(best_attached_nodes(graph, component));
    Order order = link_order(problem, candidates.annealed_best());
    order.work = candidates.work();
    return order;
}

}  // namespace netrel
