#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "bindings/bindings.h"
#include "evaluation/batch.h"
#include "evaluation/fixed.h"
#include "evaluation/splits.h"

namespace netrel {
namespace {

using namespace evaluation;

using Pairs = std::vector<std::pair<double, double>>;
using Input = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<double, nb::c_contig, nb::device::cpu>;

std::vector<Probability> chances_of(const Pairs& pairs) {
    std::vector<Probability> chances;
    for (auto [p, q] : pairs) chances.push_back({p, q});
    return chances;
}

// The diagram was recorded under another control, and still takes up memory.
void claim(const Diagram& diagram, Control& control) { control.claim(diagram.size() * sizeof(Diagram::Node)); }

auto split_tuples(const Diagram& diagram, const Pairs& chances, int bits, Control& control) {
    claim(diagram, control);
    std::vector<std::tuple<double, double, double, double>> tuples;
    for (const Split& split : splits(diagram, chances_of(chances), bits, control)) {
        tuples.emplace_back(split.fails, split.critical, split.works, split.undecided);
    }
    return tuples;
}

std::vector<uint64_t> limbs(const Diagram& diagram, const Pairs& chances, Control& control) {
    claim(diagram, control);
    return long_unreliability(diagram, chances_of(chances), control);
}

Batch batch_of(const Input& p, const Input& q) { return {p.data(), q.data(), p.shape(0), p.shape(1)}; }

void evaluate_into(const Diagram& diagram, const Input& p, const Input& q, const Output& works, const Output& fails,
                   Control& control) {
    evaluate(diagram, batch_of(p, q), works.data(), fails.data(), control);
}

void differentiate_into(const Diagram& diagram, const Input& p, const Input& q, const Output& gradients,
                        Control& control) {
    differentiate(diagram, batch_of(p, q), gradients.data(), control);
}

void complement_in_place(const Output& chances) {
    std::transform(chances.data(), chances.data() + chances.size(), chances.data(), decimal_complement);
}

void bind(nb::module_& module) {
    module.attr("FRACTION_BITS") = Fixed<kMostLimbs>::kFractionBits;
    module.def("splits", split_tuples, WithoutGil());
    module.def("long_unreliability", limbs, WithoutGil());
    module.def("evaluate", evaluate_into, WithoutGil());
    module.def("differentiate", differentiate_into, WithoutGil());
    module.def("complement", complement_in_place, WithoutGil());
}

const Submodule submodule("evaluation", bind);

}  // namespace
}  // namespace netrel
