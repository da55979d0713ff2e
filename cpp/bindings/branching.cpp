#include <nanobind/ndarray.h>

#include "bindings/bindings.h"
#include "branching/cut_finder.h"
#include "branching/sites.h"

namespace netrel::branching {
namespace {

using Rows = nb::ndarray<double, nb::shape<-1, -1, 4>, nb::c_contig, nb::device::cpu>;

Sites in_scenarios(const SearchGraph& graph, int source, const std::vector<int>& sites, const Pruning& pruning,
                   const Scenarios& scenarios, const Rows& given, Control& control) {
    const std::span rows(reinterpret_cast<std::array<double, 4>*>(given.data()), given.size() / 4);
    return branch_in_scenarios(graph, source, sites, pruning, scenarios, rows, control);
}

NETREL_SUBMODULE(branching) {
    nb::class_<SearchGraph>(module, "SearchGraph").def(nb::init<const Problem&>());
    nb::class_<Pruning>(module, "Pruning").def(nb::init<double, bool, uint64_t, double>());
    NETREL_RECORD(Sites, work, roundings).def_prop_ro("sites", [](const Sites& self) {
        nb::list all;
        for (const auto& [works, fails, undecided, estimate, low, high] : self.sites) {
            all.append(nb::make_tuple(works, fails, undecided, estimate, low, high));
        }
        return all;
    });
    module.def("branch_in_scenarios", in_scenarios, WithoutGil());
    module.def("branch_to_sites", branch_to_sites, WithoutGil());

    NETREL_RECORD(Work, steps, heaviest_dropped);
    NETREL_RECORD(Remainder, most, estimate, high, work);
    NETREL_RECORD(Union, least, most, importances, roundings, steps);
    nb::class_<CutFinder>(module, "CutFinder")
        .def(nb::init<const Problem&, Control&>(), WithoutGil())
        .def("search", &CutFinder::search, WithoutGil())
        .def("union", &CutFinder::union_bounds, WithoutGil());
}

}  // namespace
}  // namespace netrel::branching
