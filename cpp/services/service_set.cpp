#include "services/service_set.h"

namespace netrel::services {

Intact::Intact(const branching::SearchGraph& layout, int source) : paths(layout.graph) {
    paths.search(source, layout.limit, [&](int, Arc arc) { return !layout.blocks[arc.edge]; });
}

ServiceSet::ServiceSet(std::vector<SourceGroup> all, std::vector<Probability> component_chances,
                       std::vector<Demand> service_demands)
    : feeds(std::move(all)),
      chances(std::move(component_chances)),
      demands(std::move(service_demands)),
      homes(demands.size()),
      copies(chances.size()) {
    for (size_t number = 0; number < feeds.size(); ++number) {
        const SourceGroup& feed = feeds[number];
        Intact& tree = intact.emplace_back(layouts.emplace_back(feed.problem), source(number));
        site_at.emplace_back(feed.problem.node_count, kNone);
        std::vector<Demand>& at = demand_at.emplace_back(feed.problem.node_count);
        for (size_t site = 0; site < feed.services.size(); ++site) {
            const int node = sites(number)[site];
            site_at.back()[node] = int(site);
            for (int service : feed.services[site]) {
                at[node] += demands.at(service), homes[service] = {number, node};
                if (!tree.paths.reaches(node)) tree.lost.push_back(service);
            }
        }
        for (size_t own = 0; own < feed.components.size(); ++own) {
            if (feed.components[own] != kNone) copies.at(feed.components[own]).emplace_back(int(number), int(own));
        }
    }
}

std::vector<Rates> ServiceSet::rates(size_t feed, const std::vector<double>& repair_rates) const {
    const branching::SearchGraph& layout = layouts[feed];
    std::vector<Rates> found(layout.chances.size());
    for (size_t own = 0; own < found.size(); ++own) {
        if (!layout.open[own]) continue;
        const double repair = repair_rates.at(feeds[feed].components[own]);
        found[own] = {repair * layout.chances[own].q / layout.chances[own].p, repair};
    }
    return found;
}

Supply::Supply(const ServiceSet& feeds, Meter& meter) : feeds_(feeds), meter_(meter), tops_(feeds.feeds.size()) {
    for (const branching::SearchGraph& layout : feeds.layouts) {
        searches_.emplace_back(layout, meter), repairs_.emplace_back(layout.graph);
        is_loose_.resize(std::max<size_t>(is_loose_.size(), layout.graph.node_count()));
    }
}

void Supply::block(int component, int by) {
    for (const auto& [feed, own] : feeds_.copies[component]) {
        searches_[feed].block(own, by);
        const branching::SearchGraph& layout = feeds_.layouts[feed];
        const ShortestPaths& tree = feeds_.intact[feed].paths;
        std::vector<int>& tops = tops_[feed];
        for (int edge : layout.edges(own)) {
            for (int end : {layout.graph.link(edge).u, layout.graph.link(edge).v}) {
                if (!tree.reaches(end) || tree.via(end) != edge) continue;
                by > 0 ? tops.push_back(end) : void(tops.erase(std::ranges::find(tops, end)));
            }
        }
    }
    meter_.add(feeds_.copies[component].size());
}

const std::vector<int>& Supply::lost_services() {
    lost_.clear();
    for (size_t feed = 0; feed < searches_.size(); ++feed) {
        lost_.insert(lost_.end(), feeds_.intact[feed].lost.begin(), feeds_.intact[feed].lost.end());
        if (!tops_[feed].empty()) repair(feed);
    }
    meter_.add(10 + searches_.size() + lost_.size());
    std::ranges::sort(lost_);
    return lost_;
}

void Supply::repair(size_t feed) {
    const branching::SearchGraph& layout = feeds_.layouts[feed];
    const Graph& graph = layout.graph;
    const ShortestPaths& tree = feeds_.intact[feed].paths;
    ShortestPaths& paths = repairs_[feed];
    const auto loosen = [&](int node) {
        if (!std::exchange(is_loose_[node], true)) loose_.push_back(node);
    };
    const auto offer = [&](int node, Length before, int edge) {
        const Length distance = before + graph.link(edge).length;
        if (distance <= layout.limit && !searches_[feed].is_blocked(edge)) paths.offer(node, distance, edge);
    };
    loose_.clear(), paths.clear();
    std::ranges::for_each(tops_[feed], loosen);
    for (size_t next = 0; next < loose_.size(); ++next) {
        for (const Arc arc : graph.arcs(loose_[next])) {
            if (tree.reaches(arc.node) && tree.via(arc.node) == arc.edge) loosen(arc.node);
        }
    }
    for (int node : loose_) {
        for (const Arc arc : layout.inward().arcs(node)) {
            if (!is_loose_[arc.node] && tree.reaches(arc.node)) offer(node, tree.distance(arc.node), arc.edge);
        }
    }
    for (int from; (from = paths.settle([](int) { return Length(0); })) != kNone;) {
        for (const Arc arc : graph.arcs(from)) {
            if (is_loose_[arc.node]) offer(arc.node, paths.distance(from), arc.edge);
        }
    }
    for (int node : loose_) {
        is_loose_[node] = false;
        const int site = feeds_.site_at[feed][node];
        if (site == kNone || paths.reaches(node)) continue;
        const std::vector<int>& services = feeds_.feeds[feed].services[site];
        lost_.insert(lost_.end(), services.begin(), services.end());
    }
    meter_.add(10 * loose_.size());
}

Demand Supply::lost_demand(std::vector<int>& used) {
    Demand lost = 0;
    used.clear();
    for (size_t feed = 0; feed < searches_.size(); ++feed) {
        meter_.add(10 + feeds_.sites(feed).size());
        const ShortestPaths& paths = searches_[feed].shortest_paths(feeds_.source(feed), ShortestPaths::kNoGoal);
        const branching::SearchGraph& layout = feeds_.layouts[feed];
        needed_.assign(layout.graph.node_count(), false);
        for (int site : feeds_.sites(feed)) {
            const Demand demand = feeds_.demand_at[feed][site];
            if (!paths.reaches(site)) lost += demand;
            for (int at = site; demand && paths.reaches(site) && !needed_[at] && paths.via(at) != kNone;) {
                needed_[at] = true, at = layout.graph.across(paths.via(at), at);
            }
        }
        for (int node : paths.settled()) {
            if (!needed_[node]) continue;
            for (int own : layout.components(paths.via(node))) {
                if (layout.open[own]) used.push_back(feeds_.feeds[feed].components[own]);
            }
        }
    }
    return lost;
}

}  // namespace netrel::services
