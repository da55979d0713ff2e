"""See the headers in cpp/services."""

from collections.abc import Iterable, Sequence

from netrel._native.branching import Pruning, Remainder, Union, Work
from netrel._native.core import Control, Diagram, Problem
from netrel._native.sweep import Outcome

class SourceGroup:
    def __init__(self, problem: Problem, components: Sequence[int], services: Sequence[Sequence[int]], /) -> None: ...

class ServiceSet:
    def __init__(
        self,
        groups: Iterable[SourceGroup],
        chances: Sequence[tuple[float, float]],
        demands: Sequence[int],
        control: Control | None = None,
    ) -> None:
        """It takes one group at a time, and checks the limits at each."""

class Partition:
    settled: list[float]
    dropped: list[float]
    work: Work
    roundings: float

class SampledSizes:
    sizes: list[list[float]]
    lost_demand: float
    draws: float
    drawing_steps: float
    work: Work

class LossGradient:
    lost: float
    served: float
    undecided: float
    down: list[float]
    up: list[float]
    work: Work

class ServiceCuts:
    def __init__(self, service_set: ServiceSet, control: Control, /) -> None: ...
    def search(self, pruning: Pruning, control: Control, /) -> Remainder: ...
    def union(self, chances: Sequence[tuple[float, float]], importances: bool, control: Control, /) -> Union: ...
    def minimal_cuts(self) -> list[list[int]]: ...

class Frequencies:
    bounds: list[tuple[float, float]]
    work: Work

class PeriodPlan:
    def __init__(self, service: int, allowed: float, plain: float, weight_per_sample: float, seed: int, /) -> None: ...

class PeriodSums:
    sum: float
    squares: float
    steps: float
    gave_up: bool

def outage_frequencies(
    service_set: ServiceSet,
    repair_rates: Sequence[float],
    services: Sequence[int],
    pruning: Pruning,
    control: Control,
    /,
) -> Frequencies: ...
def sample_periods(
    service_set: ServiceSet,
    repair_rates: Sequence[float],
    plans: Sequence[PeriodPlan],
    most_steps: float,
    control: Control,
    /,
) -> list[PeriodSums]: ...
def lost_services(service_set: ServiceSet, down: Sequence[int], control: Control, /) -> list[int]: ...
def partition_by_loss(
    service_set: ServiceSet, sizes: Sequence[int], cutoff: float, most_steps: float, control: Control, /
) -> Partition: ...
def sweep_losses(
    problem: Problem, order: Sequence[int], demands: Sequence[int], most: int, width: int, control: Control, /
) -> Outcome: ...
def sample_sizes(
    service_set: ServiceSet,
    sizes: Sequence[int],
    spared: Sequence[int],
    pruning: Pruning,
    weight_per_sample: float,
    control: Control,
    /,
) -> SampledSizes: ...
def loss_gradient(service_set: ServiceSet, pruning: Pruning, control: Control, /) -> LossGradient: ...
def cuts_by_service(
    service_set: ServiceSet, pruning: Pruning, control: Control, /
) -> tuple[list[tuple[list[int], list[int]]], float]: ...
def also_needed(
    service_set: ServiceSet, cut: Sequence[int], others: Sequence[int], services: Sequence[int], control: Control, /
) -> list[int]: ...
def diagram_of(cuts: Sequence[Sequence[int]], order: Sequence[int], control: Control, /) -> Diagram: ...
