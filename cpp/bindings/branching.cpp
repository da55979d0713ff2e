#include <nanobind/ndarray.h>

#include "bindings/bindings.h"
#include "branching/cut_finder.h"
#include "branching/cut_union.h"
#include "branching/sites.h"

namespace netrel::branching {
namespace {

using Rows = nb::ndarray<double, nb::shape<-1, -1, 4>, nb::c_contig, nb::device::cpu>;

Sites in_scenarios(const SearchGraph& layout, int source, const std::vector<int>& sites, const Pruning& budget,
                   const Scenarios& scenarios, const Rows& given, Control& control) {
    const std::span rows(reinterpret_cast<std::array<double, 4>*>(given.data()), given.size() / 4);
    return branch_in_scenarios(layout, source, sites, budget, scenarios, rows, control);
}

NETREL_SUBMODULE(branching) {
    nb::class_<SearchGraph>(module, "SearchGraph").def(nb::init<const Problem&>());
    nb::class_<Pruning>(module, "Pruning").def(nb::init<double, bool, uint64_t, double>());
    nb::class_<Sites>(module, "Sites")
        .def_prop_ro("sites",
                     [](const Sites& self) {
                         nb::list all;
                         for (const auto& [works, fails, undecided, estimate, low, high] : self.sites) {
                             all.append(nb::make_tuple(works, fails, undecided, estimate, low, high));
                         }
                         return all;
                     })
        .def_ro("work", &Sites::work)
        .def_ro("roundings", &Sites::roundings);
    module.def("branch_in_scenarios", in_scenarios, WithoutGil());
    module.def("branch_to_sites", branch_to_sites, WithoutGil());

    nb::class_<Work>(module, "Work").def_ro("steps", &Work::steps).def_ro("heaviest_dropped", &Work::heaviest_dropped);
    nb::class_<Remainder>(module, "Remainder")
        .def_ro("most", &Remainder::most)
        .def_ro("estimate", &Remainder::estimate)
        .def_ro("high", &Remainder::high)
        .def_ro("work", &Remainder::work);
    nb::class_<Union>(module, "Union")
        .def_ro("least", &Union::least)
        .def_ro("most", &Union::most)
        .def_ro("importances", &Union::importances)
        .def_ro("roundings", &Union::roundings)
        .def_ro("steps", &Union::steps);
    nb::class_<CutFinder>(module, "CutFinder")
        .def(nb::init<const Problem&, Control&>(), WithoutGil())
        .def("search", &CutFinder::search, WithoutGil())
        .def(
            "union",
            [](const CutFinder& self, const std::vector<Probability>& chances, bool importances, Control& control) {
                return union_of(self.cuts(), chances, importances, control);
            },
            WithoutGil());
}

}  // namespace
}  // namespace netrel::branching
