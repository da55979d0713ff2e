#include "evaluation/evaluation.h"

#include <nanobind/ndarray.h>

#include "bindings/bindings.h"
#include "evaluation/evaluation.h"
#include "evaluation/fixed.h"

namespace netrel::evaluation {
namespace {

using Chances = std::vector<Probability>;
using Input = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Output = nb::ndarray<double, nb::c_contig, nb::device::cpu>;

// The diagram was recorded under another control, and still takes up memory.
void claim(const Diagram& diagram, Control& control) { control.claim(diagram.size() * sizeof(Diagram::Node)); }

auto split_tuples(const Diagram& diagram, const Chances& chances, int bits, Control& control) {
    claim(diagram, control);
    std::vector<std::tuple<double, double, double, double>> tuples;
    for (const Split& split : splits(diagram, chances, bits, control)) {
        tuples.emplace_back(split.fails, split.critical, split.works, split.undecided);
    }
    return tuples;
}

std::vector<uint64_t> limbs(const Diagram& diagram, const Chances& chances, Control& control) {
    claim(diagram, control);
    return long_unreliability(diagram, chances, control);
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

NETREL_SUBMODULE(evaluation) {
    module.attr("FRACTION_BITS") = Fixed<kMostLimbs>::kFractionBits;
    module.def("splits", split_tuples, WithoutGil());
    module.def("long_unreliability", limbs, WithoutGil());
    module.def("evaluate", evaluate_into, WithoutGil());
    module.def("differentiate", differentiate_into, WithoutGil());
    module.def("complement", complement_in_place, WithoutGil());
}

}  // namespace
}  // namespace netrel::evaluation
