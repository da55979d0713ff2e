// Who is served, in a state that changes one component at a time.
#pragma once

#include "services/service_set.h"

namespace netrel::services {

class Supply {
  public:
    Supply(const ServiceSet& set, Control& control) : set_(set), meter_(control), claim_(control) {
        for (const SourceGroup& group : set.groups) {
            control.check();
            claim_.add(64 * group.graph.node_count() + 4 * group.graph.edge_count());
            states_.push_back({group, {group.graph, meter_}, ShortestPaths(group.graph), {}});
            is_loose_.resize(std::max<size_t>(is_loose_.size(), group.graph.node_count()));
        }
    }

    Meter& meter() { return meter_; }

    // By 1 when the component goes down, and by -1 when that is undone.
    void block(int component, int by) {
        for (const auto& [number, own] : set_.copies[component]) {
            auto& [group, search, repaired, tops] = states_[number];
            search.block(own, by);
            for (int edge : group.graph.edges(own)) {
                for (int end : {group.graph.link(edge).u, group.graph.link(edge).v}) {
                    if (!group.intact.reaches(end) || group.intact.via(end) != edge) continue;
                    by > 0 ? tops.push_back(end) : void(tops.erase(std::ranges::find(tops, end)));
                }
            }
        }
        meter_.add(set_.copies[component].size());
    }

    void block(std::span<const int> components, int by) {
        for (int component : components) block(component, by);
    }

    // In rising order. It searches only the subtrees that hang from what is down.
    const std::vector<int>& lost_services() {
        lost_.clear();
        for (GroupState& state : states_) {
            lost_.insert(lost_.end(), state.group.never_served.begin(), state.group.never_served.end());
            if (!state.tops.empty()) repair(state);
        }
        meter_.add(10 + states_.size() + lost_.size());
        std::ranges::sort(lost_);
        return lost_;
    }

    // It also lists the components of a path to each site that is served and has a demand, from the sources outwards.
    Demand lost_demand(std::vector<int>& used) {
        Demand lost = 0;
        used.clear();
        for (auto& [group, search, repaired, tops] : states_) {
            meter_.add(10 + group.sites().size());
            const ShortestPaths& paths = search.shortest_paths(group.source(), ShortestPaths::kNoGoal);
            needed_.assign(group.graph.node_count(), false);
            for (int site : group.sites()) {
                const Demand demand = group.demand_at[site];
                if (!paths.reaches(site)) lost += demand;
                for (int at = site; demand && paths.reaches(site) && !needed_[at] && paths.via(at) != kNone;) {
                    needed_[at] = true;
                    at = group.graph.across(paths.via(at), at);
                }
            }
            for (int node : paths.settled()) {
                if (!needed_[node]) continue;
                for (int own : group.graph.components(paths.via(node))) {
                    if (group.graph.open[own]) used.push_back(group.components[own]);
                }
            }
        }
        return lost;
    }

  private:
    struct GroupState {
        const SourceGroup& group;
        branching::Search search;
        ShortestPaths repaired;
        std::vector<int> tops;  // The nodes whose edge in the intact tree is down.
    };

    void repair(GroupState& state) {
        const branching::SearchGraph& graph = state.group.graph;
        const ShortestPaths& tree = state.group.intact;
        ShortestPaths& paths = state.repaired;
        const auto loosen = [&](int node) {
            if (!std::exchange(is_loose_[node], true)) loose_.push_back(node);
        };
        loose_.clear();
        paths.clear();
        std::ranges::for_each(state.tops, loosen);
        for (size_t next = 0; next < loose_.size(); ++next) {
            for (const Arc arc : graph.arcs(loose_[next])) {
                if (tree.reaches(arc.node) && tree.via(arc.node) == arc.edge) loosen(arc.node);
            }
        }
        for (int node : loose_) {
            for (const Arc arc : graph.inward().arcs(node)) {
                if (is_loose_[arc.node] || !tree.reaches(arc.node) || state.search.is_blocked(arc.edge)) continue;
                const Length distance = tree.distance(arc.node) + graph.link(arc.edge).length;
                if (distance <= graph.limit) paths.offer(node, distance, arc.edge);
            }
        }
        paths.search_from_offers(
            graph.limit, [&](int, Arc arc) { return is_loose_[arc.node] && !state.search.is_blocked(arc.edge); });
        for (int node : loose_) {
            is_loose_[node] = false;
            const int site = state.group.site_at[node];
            if (site == kNone || paths.reaches(node)) continue;
            lost_.insert(lost_.end(), state.group.services[site].begin(), state.group.services[site].end());
        }
        meter_.add(10 * loose_.size());
    }

    const ServiceSet& set_;
    Meter meter_;
    Claim claim_;
    std::vector<GroupState> states_;
    std::vector<int> loose_, lost_;
    std::vector<char> needed_, is_loose_;
};

}  // namespace netrel::services
