#include "bindings/bindings.h"
#include "planning/cut_bound.h"
#include "planning/evaluator.h"
#include "planning/searches.h"
#include "planning/tiling.h"

// A cost has 128 bits, which nanobind does not convert.
template <>
struct nb::detail::type_caster<netrel::planning::Cost> {
    NB_TYPE_CASTER(netrel::planning::Cost, const_name("int"))

    bool from_python(handle source, uint8_t, cleanup_list*) noexcept {
        int64_t high;
        if (!PyLong_Check(source.ptr()) || !try_cast(source >> int_(64), high)) return false;
        value = Value(high) << 64 | PyLong_AsUnsignedLongLongMask(source.ptr());
        return true;
    }
};

namespace netrel::planning {
namespace {

using Column = Array<double, nb::ndim<1>>;

void tabulate_into(const Catalogue& catalogue, const Diagram& diagram, const Candidates& varied,
                   const Candidates& built, const Column& reliability, const Column& unreliability, Control& control) {
    if (reliability.size() != size_t(1) << varied.size() || unreliability.size() != reliability.size()) {
        throw std::invalid_argument("each array needs one entry for each subset");
    }
    tabulate(catalogue, diagram, varied, built, reliability.data(), unreliability.data(), control);
}

double enumeration_work(const Catalogue& catalogue, const Diagram& diagram, const Candidates& varied, size_t memory) {
    return plan_tiles(catalogue, diagram, varied, 0, memory).work;
}

Design evaluate_design(const Catalogue& catalogue, const Diagram& diagram, const Candidates& built, Control& control) {
    const Choice choice = catalogue.choice_of(built);
    return {choice, catalogue.cost(choice), Evaluator(catalogue, diagram, control).evaluate(choice)};
}

double least_odds_by_cuts(const Catalogue& catalogue, const std::vector<Cut>& cuts, const std::vector<double>& weights,
                          Cost budget, double most_odds, Control& control) {
    return CutBound(catalogue, cuts, control, weights).least_odds(budget, most_odds);
}

std::vector<Candidates> contenders(const Catalogue& catalogue, const std::vector<Cut>& cuts,
                                   const std::vector<double>& weights, Cost budget, double odds, size_t most,
                                   Control& control) {
    return CutBound(catalogue, cuts, control, weights).contenders(budget, odds, most);
}

NETREL_SUBMODULE(planning) {
    module.attr("TIE") = kTie;
    nb::class_<Catalogue>(module, "Catalogue").def(nb::init<Problem, std::vector<int>, std::vector<Cost>>());
    nb::class_<Design>(module, "Design")
        .def_prop_ro("built", [](const Design& design) { return built_in(design.choice); })
        .def_ro("outcome", &Design::outcome);
    nb::class_<Goal>(module, "Goal")
        .def(nb::init<Cost, double, bool>())
        .def_prop_ro("best", [](const Goal& goal) { return goal.best(); }, nb::rv_policy::move);
    module.def("relevant", [](const Catalogue& catalogue, const Diagram& diagram) {
        return built_in(relevant_candidates(catalogue, diagram));
    });
    module.def("evaluate", evaluate_design, WithoutGil());
    module.def("enumeration_work", enumeration_work);
    module.def("tabulate", tabulate_into, WithoutGil());
    module.def("enumerate_front", enumerate_front, WithoutGil());
    module.def("search_locally", search_locally, WithoutGil());
    module.def("branch_and_bound", branch_and_bound, WithoutGil());
    module.def("least_odds", least_odds, WithoutGil());
    module.def("least_odds_by_cuts", least_odds_by_cuts, WithoutGil());
    module.def("contenders", contenders, WithoutGil());
}

}  // namespace
}  // namespace netrel::planning
