#include "bindings/bindings.h"
#include "elimination/passes.h"

namespace netrel::elimination {
namespace {

NETREL_SUBMODULE(elimination) {
    NETREL_RECORD(Tree, width, exact_products);
    nb::class_<Pruning>(module, "Pruning").def(nb::init<double, double>());
    nb::class_<SourceGroup>(module, "SourceGroup").def(nb::init<std::vector<int>, std::vector<int>>());
    NETREL_RECORD(Outcome, masses, splits, steps, roundings, heaviest_dropped);
    module.def("make_tree", make_tree, WithoutGil());
    module.def("reliability", reliability, WithoutGil());
    module.def("reliability_after", reliability_after, WithoutGil());
    module.def("importance", importance, WithoutGil());
    module.def("availability", availability, WithoutGil());
}

}  // namespace
}  // namespace netrel::elimination
