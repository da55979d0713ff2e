// The sets of components whose failure takes a service down.
#pragma once

#include "branching/cut_finder.h"
#include "core/diagram.h"
#include "services/service_set.h"

namespace netrel::services {

using branching::Cut;

// A CutFinder for each feed, and one list of what they all find. `feeds` must outlive it.
class ServiceCuts {
  public:
    ServiceCuts(const ServiceSet& feeds, Control& control);

    branching::Remainder search(const branching::Pruning& budget, Control& control);

    const branching::CutList& cuts() const { return listed_; }
    std::vector<Cut> minimal_cuts() const;

  private:
    const ServiceSet& feeds_;
    std::deque<branching::CutFinder> finders_;
    std::vector<size_t> taken_;
    branching::CutList listed_;
};

// The failure sets that are minimal for some services, each with those, as far as the cutoff finds them; and the
// heaviest branch that it dropped. Throws WorkLimitExceeded.
using CutsByService = std::vector<std::pair<Cut, std::vector<int>>>;
std::pair<CutsByService, double> cuts_by_service(const ServiceSet& feeds, const branching::Pruning& budget,
                                                 Control& control);

// Some of `others`, none to spare, that must be down beside the cut for these services to be lost.
std::vector<int> also_needed(const ServiceSet& feeds, const Cut& cut, const std::vector<int>& others,
                             const std::vector<int>& services, Control& control);

// Of the function that fails when all of some cut is down. `order` has every component that is in a cut.
Diagram diagram_of(const std::vector<Cut>& cuts, const std::vector<int>& order, Control& control);

}  // namespace netrel::services
