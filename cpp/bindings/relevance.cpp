#include "relevance/relevance.h"

#include <nanobind/stl/vector.h>

#include "bindings/bindings.h"

namespace netrel {
namespace {

void bind(nb::module_& module) {
    module.def("relevant_edges", relevant_edges, WithoutGil());
    module.def("edges_passing", edges_passing, WithoutGil());
}

const Submodule submodule("relevance", bind);

}  // namespace
}  // namespace netrel
