// The submodules that read the structure of a network: its paths, relevant links and cuts.

#include "bindings/bindings.h"
#include "cuts/likeliest.h"
#include "graph/blocks.h"
#include "graph/shortest_paths.h"
#include "relevance/relevance.h"

namespace netrel {
namespace {

using Numbers = std::vector<int>;
// Each edge begins with its two ends and its length. A problem's may be one-way.
using Edges = nb::typed<nb::iterable, nb::typed<nb::sequence, nb::any>>;

std::vector<Link> links_of(Edges edges) {
    std::vector<Link> links;
    for (nb::handle edge : edges) {
        const bool is_one_way = nb::len(edge) > 6 && nb::cast<bool>(edge[6]);
        links.push_back({nb::cast<int>(edge[0]), nb::cast<int>(edge[1]), nb::cast<Length>(edge[2]), is_one_way});
    }
    return links;
}

// Every call holds the GIL, which keeps threads from sharing the search.
struct Searchable {
    Searchable(int node_count, Edges edges) : graph(node_count, links_of(edges)), paths(graph) {}
    Searchable(const Searchable&) = delete;

    // To each node that the other edges reach, nearest first. A node 2^61 or more away counts as out of reach.
    auto distances(int source, bool by_hops, std::optional<nb::typed<nb::set, int>> without) {
        const auto usable = [&](int, Arc arc) { return !without || !without->contains(arc.edge); };
        by_hops ? paths.spread(source, usable) : paths.search(source, kUnreached - 1, usable);
        nb::typed<nb::dict, int, Length> found;
        for (int node : paths.settled()) found[nb::int_(node)] = paths.distance(node);
        return found;
    }

    std::vector<Numbers> components() {
        std::vector<Numbers> found;
        std::vector<bool> seen(graph.node_count());
        for (int node = 0; node < graph.node_count(); ++node) {
            if (seen[node]) continue;
            for (int member : found.emplace_back(paths.component_of(node))) seen[member] = true;
        }
        return found;
    }

    // The edges and the ends of each, as BlockFinder gives them. None if the terminals are not connected.
    auto blocks(const Numbers& terminals) const {
        std::vector<std::pair<Numbers, Numbers>> found;
        const bool connected = BlockFinder(graph).run(terminals, kAnyArc, [&](auto edges, auto ends) {
            found.emplace_back(Numbers(edges.begin(), edges.end()), Numbers(ends.begin(), ends.end()));
        });
        return connected ? std::optional(std::move(found)) : std::nullopt;
    }

    Graph graph;
    ShortestPaths paths;
};

NETREL_SUBMODULE(graph) {
    nb::class_<Searchable>(module, "Graph")
        .def(nb::init<int, Edges>())
        .def("distances", &Searchable::distances, "source"_a, "by_hops"_a = false, "without"_a = nb::none())
        .def("components", &Searchable::components)
        .def("blocks", &Searchable::blocks);
}

NETREL_SUBMODULE(relevance) {
    module.def("relevant_edges", relevant_edges, WithoutGil());
    module.def("edges_passing", edges_passing, WithoutGil());
}

NETREL_SUBMODULE(cuts) {
    using cuts::CutSearch;
    nb::class_<CutSearch>(module, "CutSearch")
        .def(nb::init<>())
        .def("run", &CutSearch::run, WithoutGil())
        .def_prop_ro("best", [](const CutSearch& self) { return std::vector(self.best.begin(), self.best.end()); })
        .def_ro("floor", &CutSearch::floor);
}

}  // namespace
}  // namespace netrel
