#include <nanobind/stl/array.h>

#include "bindings/bindings.h"
#include "elimination/passes.h"

namespace netrel::elimination {
namespace {

NETREL_SUBMODULE(elimination) {
    nb::class_<Tree>(module, "Tree").def_ro("width", &Tree::width).def_ro("exact_products", &Tree::exact_products);
    nb::class_<Pruning>(module, "Pruning").def(nb::init<double, double>());
    nb::class_<SourceGroup>(module, "SourceGroup").def(nb::init<std::vector<int>, std::vector<int>>());
    nb::class_<Outcome>(module, "Outcome")
        .def_ro("masses", &Outcome::masses)
        .def_ro("splits", &Outcome::splits)
        .def_ro("steps", &Outcome::steps)
        .def_ro("roundings", &Outcome::roundings)
        .def_ro("heaviest_dropped", &Outcome::heaviest_dropped);
    module.def("make_tree", make_tree, WithoutGil());
    module.def("reliability", reliability, WithoutGil());
    module.def("reliability_after", reliability_after, WithoutGil());
    module.def("importance", importance, WithoutGil());
    module.def("availability", availability, WithoutGil());
}

}  // namespace
}  // namespace netrel::elimination
