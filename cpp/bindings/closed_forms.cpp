#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "bindings/bindings.h"
#include "closed_forms/complete.h"
#include "closed_forms/two_hops.h"

namespace netrel {
namespace {

using Pair = std::pair<double, double>;
using Pairs = std::vector<Pair>;

Probability probability(Pair pair) { return {pair.first, pair.second}; }

std::vector<Probability> probabilities(const Pairs& pairs) {
    std::vector<Probability> converted;
    for (Pair pair : pairs) converted.push_back(probability(pair));
    return converted;
}

Pair two_hops(int terminal_count, const Pairs& direct, const std::vector<std::pair<Pair, Pairs>>& others,
              Control& control) {
    std::vector<Relay> relays;
    for (const auto& [node, links] : others) relays.push_back({probability(node), probabilities(links)});
    const auto [p, q] = within_two_hops(terminal_count, probabilities(direct), relays, control);
    return {p, q};
}

Pair complete(int inner_nodes, Pair direct, Pair at_source, Pair at_target, Pair inner, int hops, Control& control) {
    const FourClasses graph{inner_nodes, probability(direct), probability(at_source), probability(at_target),
                            probability(inner)};
    const auto [p, q] = complete_within(graph, hops, control);
    return {p, q};
}

void bind(nb::module_& module) {
    module.def("two_hops", two_hops, WithoutGil());
    module.def("complete", complete, WithoutGil());
}

const Submodule submodule("closed_forms", bind);

}  // namespace
}  // namespace netrel
