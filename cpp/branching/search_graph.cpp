#include "branching/search_graph.h"

namespace netrel::branching {

SearchGraph::SearchGraph(const Problem& problem)
    : graph(problem),
      reversed(problem.directed ? std::optional(graph.reversed()) : std::nullopt),
      limit(problem.limited() ? problem.limit : 0),
      blocks(graph.edge_count()),
      exposure(blocks.size()) {
    std::vector<std::vector<int>> taken(problem.component_count());
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
        for (int risk : problem.edges[edge].risks) items_.push_back(graph.edge_count() + risk);
        items_.push_back(edge);
        for (size_t item = first_.back(); item < items_.size(); ++item) taken[items_[item]].push_back(edge);
        first_.push_back(int(items_.size()));
    }
    for (int component = 0; component < problem.component_count(); ++component) {
        items_.insert(items_.end(), taken[component].begin(), taken[component].end());
        first_.push_back(int(items_.size()));
        const auto [p, q] = chances.emplace_back(problem.probability(component));
        open.push_back(p > 0 && q > 0);
        if (open.back()) most_q = std::max(most_q, q);
        for (int edge : taken[component]) blocks[edge] += p == 0;
    }
    items_.push_back(kNone);  // So that the end of the last list has an address.
    for (int edge = 0; edge < graph.edge_count(); ++edge) measure(edge);
}

void SearchGraph::make_perfect(int component) {
    open[component] = false;
    for (int edge : edges(component)) measure(edge);
}

void SearchGraph::change(int component, Probability chance) {
    const bool was_broken = std::exchange(chances.at(component), chance).p == 0;
    open[component] = chance.p > 0 && chance.q > 0;
    if (open[component]) most_q = std::max(most_q, chance.q);
    for (int edge : edges(component)) blocks[edge] += (chance.p == 0) - was_broken, measure(edge);
}

void SearchGraph::measure(int edge) {
    exposure[edge] = 0;
    for (int component : components(edge)) exposure[edge] += open[component] ? chances[component].q : 0;
}

}  // namespace netrel::branching
