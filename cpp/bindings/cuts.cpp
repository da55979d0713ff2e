#include "bindings/bindings.h"
#include "cuts/likeliest.h"

namespace netrel {
namespace {

using namespace cuts;

std::vector<Cut> cuts_of(const CutSearch& search) {
    std::vector<Cut> found;
    for (const auto& [weight, cut] : search.best) found.push_back(cut);
    return found;
}

NETREL_SUBMODULE("cuts") {
    nb::class_<CutSearch>(module, "CutSearch")
        .def(nb::init<>())
        .def("run", &CutSearch::run, WithoutGil())
        .def_prop_ro("cuts", cuts_of)
        .def_ro("floor", &CutSearch::floor);
}

}  // namespace
}  // namespace netrel
