"""The measures that the option `measure` can name."""

from netrel.measures.lost_demand import LostDemand
from netrel.measures.measure import Measure
from netrel.model.errors import InputError
from netrel.model.options import OWN_OPTIONS

MEASURES: dict[str, Measure] = {}


def register(measure: Measure) -> Measure:
    """Make a measure known to the questions and to their help."""
    MEASURES[measure.name] = measure
    text = f"What to judge by: {' or '.join(MEASURES)}. Default: reliability."
    OWN_OPTIONS["measure"] = OWN_OPTIONS["measure"]._replace(help=text)
    return measure


RELIABILITY, LOST_DEMAND = register(Measure()), register(LostDemand())


def measure_named(name: str) -> Measure:
    if name not in MEASURES:
        raise InputError(f"`measure` is {' or '.join(MEASURES)}, not {name!r}.")
    return MEASURES[name]
