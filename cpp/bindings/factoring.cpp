#include "factoring/factoring.h"

#include <nanobind/stl/tuple.h>

#include "bindings/bindings.h"

namespace netrel {
namespace {

std::tuple<double, double, uint64_t> factor_flat(const Problem& problem, int proposition, uint64_t seed,
                                                 Control& control) {
    const Factored factored = factor(problem, proposition, seed, control);
    return {factored.value.p, factored.value.q, factored.tree_size};
}

void bind(nb::module_& module) { module.def("factor", factor_flat, WithoutGil()); }

const Submodule submodule("factoring", bind);

}  // namespace
}  // namespace netrel
