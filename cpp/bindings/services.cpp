#include <nanobind/stl/array.h>

#include "bindings/bindings.h"
#include "branching/cut_union.h"
#include "services/cuts.h"
#include "services/frequency.h"
#include "services/gradient.h"
#include "services/losses.h"
#include "services/outages.h"
#include "services/periods.h"

namespace netrel::services {
namespace {

std::vector<int> lost_services(const ServiceSet& feeds, const std::vector<int>& down, Control& control) {
    Meter meter(control);
    Supply supply(feeds, meter);
    for (int component : down) supply.block(component, 1);
    return supply.lost_services();
}

branching::Union union_of_cuts(const ServiceCuts& self, const std::vector<Probability>& chances, bool importances,
                               Control& control) {
    return branching::union_of(self.cuts(), chances, importances, control);
}

NETREL_SUBMODULE(services) {
    nb::class_<SourceGroup>(module, "SourceGroup")
        .def(nb::init<Problem, std::vector<int>, std::vector<std::vector<int>>>());
    nb::class_<ServiceSet>(module, "ServiceSet")
        .def(nb::init<std::vector<SourceGroup>, std::vector<Probability>, std::vector<Demand>>());
    nb::class_<Partition>(module, "Partition")
        .def_ro("settled", &Partition::settled)
        .def_ro("dropped", &Partition::dropped)
        .def_ro("work", &Partition::work)
        .def_ro("roundings", &Partition::roundings);
    nb::class_<SampledSizes>(module, "SampledSizes")
        .def_ro("sizes", &SampledSizes::sizes)
        .def_ro("lost_demand", &SampledSizes::lost_demand)
        .def_ro("draws", &SampledSizes::draws)
        .def_ro("drawing_steps", &SampledSizes::drawing_steps)
        .def_ro("work", &SampledSizes::work);
    nb::class_<LossGradient>(module, "LossGradient")
        .def_ro("lost", &LossGradient::lost)
        .def_ro("served", &LossGradient::served)
        .def_ro("undecided", &LossGradient::undecided)
        .def_ro("down", &LossGradient::down)
        .def_ro("up", &LossGradient::up)
        .def_ro("work", &LossGradient::work);
    nb::class_<ServiceCuts>(module, "ServiceCuts")
        .def(nb::init<const ServiceSet&, Control&>(), nb::keep_alive<1, 2>())
        .def("search", &ServiceCuts::search, WithoutGil())
        .def("union", union_of_cuts, WithoutGil())
        .def("minimal_cuts", &ServiceCuts::minimal_cuts, WithoutGil());
    nb::class_<Frequencies>(module, "Frequencies")
        .def_ro("bounds", &Frequencies::bounds)
        .def_ro("work", &Frequencies::work);
    nb::class_<PeriodPlan>(module, "PeriodPlan").def(nb::init<int, double, double, double, uint64_t>());
    nb::class_<PeriodSums>(module, "PeriodSums")
        .def_ro("sum", &PeriodSums::sum)
        .def_ro("squares", &PeriodSums::squares)
        .def_ro("steps", &PeriodSums::steps)
        .def_ro("gave_up", &PeriodSums::gave_up);
    module.def("outage_frequencies", outage_frequencies, WithoutGil());
    module.def("sample_periods", sample_periods, WithoutGil());
    module.def("lost_services", lost_services, WithoutGil());
    module.def("partition_by_loss", partition_by_loss, WithoutGil());
    module.def("sweep_losses", sweep_losses, WithoutGil());
    module.def("sample_sizes", sample_sizes, WithoutGil());
    module.def("loss_gradient", loss_gradient, WithoutGil());
    module.def("cuts_by_service", cuts_by_service, WithoutGil());
    module.def("also_needed", also_needed, WithoutGil());
    module.def("diagram_of", diagram_of, WithoutGil());
}

}  // namespace
}  // namespace netrel::services
