#include "sweep/sweep.h"

#include <nanobind/stl/map.h>

#include "bindings/bindings.h"
#include "ordering/ordering.h"

namespace netrel {
namespace {

void make_budget(Pruning* self, std::optional<size_t> width, std::vector<double> allowance,
                 std::optional<uint64_t> resampling_seed, double most_work) {
    new (self) Pruning{std::max<size_t>(width.value_or(Pruning::kUnlimited), 1), std::move(allowance),
                       resampling_seed.has_value(), resampling_seed.value_or(0), most_work};
}

Outcome run(const Problem& problem, const std::vector<int>& order, const Pruning& budget, Control& control,
            std::optional<Length> floor) {
    return sweep(problem, order, budget, floor, nullptr, control);
}

std::pair<Outcome, Diagram> record(const Problem& problem, const std::vector<int>& order, const Pruning& budget,
                                   Control& control) {
    Diagram diagram;
    Outcome outcome = sweep(problem, order, budget, std::nullopt, &diagram, control);
    return {std::move(outcome), std::move(diagram)};
}

Order order_links(const Problem& problem, int beam, double base, std::vector<int> starts, Control& control) {
    return find_order(problem, {beam, base, std::move(starts)}, control);
}

NETREL_SUBMODULE(sweep) {
    nb::class_<Pruning>(module, "Pruning")
        .def("__init__", make_budget, "width"_a = nb::none(), "allowance"_a = nb::list(),
             "resampling_seed"_a = nb::none(), "most_work"_a = Pruning().most_work);
    nb::class_<Outcome>(module, "Outcome")
        .def_ro("works", &Outcome::works)
        .def_ro("fails", &Outcome::fails)
        .def_ro("dropped", &Outcome::dropped)
        .def_ro("finished", &Outcome::finished)
        .def_ro("crowded", &Outcome::crowded)
        .def_ro("by_distance", &Outcome::by_distance)
        .def_ro("dropped_by_level", &Outcome::dropped_by_level)
        .def_ro("resampling_masses", &Outcome::resampling_masses)
        .def_ro("states_by_level", &Outcome::states_by_level)
        .def_ro("work", &Outcome::work)
        .def_ro("roundings", &Outcome::roundings);
    nb::class_<Order>(module, "Order")
        .def_ro("links", &Order::links)
        .def_ro("widths", &Order::widths)
        .def_ro("work", &Order::work);
    module.def("sweep", run, "problem"_a, "order"_a, "budget"_a, "control"_a, "floor"_a = nb::none(), WithoutGil());
    module.def("record", record, WithoutGil());
    module.def("best_attached_order", best_attached_order, WithoutGil());
    module.def("find_order", order_links, WithoutGil());
}

}  // namespace
}  // namespace netrel
