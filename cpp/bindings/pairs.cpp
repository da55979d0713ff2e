#include "pairs/pairs.h"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "bindings/bindings.h"

namespace netrel {
namespace {

using namespace pairs;

void bind(nb::module_& module) {
    nb::class_<SweptPairs>(module, "SweptPairs")
        .def_ro("works", &SweptPairs::works)
        .def_ro("fails", &SweptPairs::fails)
        .def_ro("undecided", &SweptPairs::undecided)
        .def_ro("complete", &SweptPairs::complete)
        .def_ro("state_count", &SweptPairs::state_count)
        .def_ro("roundings", &SweptPairs::roundings);
    nb::class_<SampledPairs>(module, "SampledPairs")
        .def_ro("samples", &SampledPairs::samples)
        .def_ro("failures", &SampledPairs::failures);
    module.def("sweep_pairs", sweep_pairs, WithoutGil());
    module.def("sample_pairs", sample_pairs, WithoutGil());
}

const Submodule submodule("pairs", bind);

}  // namespace
}  // namespace netrel
