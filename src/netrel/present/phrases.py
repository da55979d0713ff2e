"""Figures as a planner reads them: few digits, and only those that are known."""

from collections.abc import Sequence
from decimal import Context, Decimal

from netrel.model import ranges
from netrel.model.answer import Answer, Interval, Kind, likely_range, likely_reliability, smaller_range
from netrel.model.probability import Probability
from netrel.model.quantities import Quantity
from netrel.present import wording
from netrel.questions.importance import ImportanceResult
from netrel.questions.importance_figures import ComponentImportance, closed
from netrel.questions.services import OutageSize, ServiceAnswer

_MOST_NINES = 12
_LEAST_SHARE = 1e-4


def figure(interval: Interval) -> str:
    """
    >>> figure((0.012341, 0.012342)), figure((0.011, 0.0238))
    ('0.0123', '0.011 to 0.024')
    """
    low, high = (
        f"{float(f'{end:.3g}'):,.0f}" if 99.95 <= end < 1e15 else f"{end:#.3g}" if end else "0" for end in interval
    )
    return low if low == high else wording.known_digits(interval)


def span(answer: Answer) -> Interval:
    """Where the unreliability lies. The bounds of an exact answer only cover rounding."""
    return (answer.unreliability,) * 2 if answer.kind == "exact" else likely_range(answer)


def reliability_span(answer: Answer) -> Interval:
    if answer.kind == "exact":
        return answer.reliability, answer.reliability
    return likely_reliability(answer)


def birnbaum_span(component: ComponentImportance, kind: Kind) -> Interval:
    if kind == "exact":
        return component.birnbaum, component.birnbaum
    return component.confidence_interval or component.birnbaum_bounds


def knows_outages(result: ImportanceResult) -> bool:
    """To the two digits that a page shows."""
    both = result._outage_ranges()
    return bool(both and result.mean_outage_hours and all(high <= 1.05 * low for low, high in both))


def is_vague(answer: Answer) -> bool:
    """Whether to show the range alone, with no value."""
    return answer.kind != "exact" and ranges.is_vague(smaller_range(answer))


def availability(answer: Answer) -> str:
    """As a percentage, to three digits of the smaller of reliability and unreliability."""
    if answer.reliability < answer.unreliability:
        return wording.percent(figure(reliability_span(answer)))
    return " to ".join(map(percent_working, reversed(figure(span(answer)).split(" to "))))


def percent_working(unreliability: str) -> str:
    """
    >>> percent_working("3.56e-05"), percent_working("2e-36")
    ('99.99644%', '100% - 2e-34%')
    """
    number = Decimal(unreliability)
    if number and number.adjusted() < -_MOST_NINES:
        return wording.percent(f"1 - {unreliability}")
    return wording.percent(str(Context(prec=40).subtract(1, number)))


def share(interval: Interval) -> str:
    """
    >>> share((0.3771, 0.3772)), share((0, 1e-9)), share((0.1, 0.25))
    ('37.7%', '< 0.01%', '10% to 25%')
    """
    if 0 < interval[1] < _LEAST_SHARE:
        return f"< {_LEAST_SHARE:.2%}"
    return wording.percent(figure(interval))


def at_most(fraction: float) -> str:
    """As a percentage, rounded up."""
    return wording.percent(wording.outward((fraction, fraction), 2)[1])


def downtime(unreliability: float) -> str:
    """In a year, of something whose unreliability is known."""
    return wording.downtime_text(Answer.exactly(Probability(1 - unreliability, unreliability), "", 0))


def roughly(number: float, noun: str) -> str:
    """
    >>> roughly(1234.5, "year"), roughly(1.04, "hour")
    ('1,200 years', '1 hour')
    """
    return count(float(f"{number:.2g}"), noun)


def amount(quantity: Quantity, digits: int = 6) -> str:
    """To so many digits if they are known."""
    low, high = quantity.likely_range
    is_known = high - low <= 10**-digits * high
    return f"{float(f'{quantity.value:.{digits}g}'):,.15g}" if is_known else wording.known_digits((low, high), digits)


def outages_a_year(service: ServiceAnswer) -> str:
    return figure(service.outages_per_year_bounds) if service.outages_per_year_bounds else "unknown"


def how_often(service: ServiceAnswer) -> str:
    """Empty unless it is known to two digits."""
    rate, hours, (low, high) = (
        service.outages_per_year,
        service.mean_outage_hours,
        service.outages_per_year_bounds or (0, 1),
    )
    if not (rate and hours) or high > 1.05 * low or rate < 1e-6:
        return ""
    often = f"{roughly(rate, 'time')} a year" if rate >= 1 else f"once in {roughly(1 / rate, 'year')}"
    often = "once a year" if often in ("1 time a year", "once in 1 year") else often
    return f"{float(f'{hours:.2g}'):,.15g} h, {often}"


def outage_hours(service: ServiceAnswer) -> str:
    """Their mean length."""
    return (
        figure(closed(service.mean_outage_hours_bounds))
        if service.mean_outage_hours_bounds and service.mean_outage_hours
        else "-"
    )


def chance(risk: Quantity) -> str:
    """As a percentage, with the digits that are known.

    >>> chance(Quantity(kind="bounded", value=1e-7, bounds=(0, 2e-7)))
    '< 0.00002%'
    """
    low, high = risk.likely_range
    if high and not low:
        return f"< {at_most(high)}"
    return wording.percent(figure((low, high)))


def outage_answer(size: OutageSize) -> Answer:
    """With the outage as the failure."""
    interval = size.confidence_interval
    return Quantity(kind=size.kind, value=size.probability, bounds=size.bounds, confidence_interval=interval).as_share(
        1
    )


def services_named(ids: Sequence[str], most: int = 6) -> str:
    """By their targets, where the ids only add the same sources to those.

    >>> services_named(["a|b--c", "a|b--d", "a|b--e"], 2), services_named(["a--c", "b--c"])
    ('c, d and 1 more', 'a--c, b--c')
    """
    starts = {name.partition("--")[0] if "|" in name.partition("--")[0] else name for name in ids}
    names = [name.partition("--")[2] or name if len(starts) == 1 and "|" in name else name for name in ids[:most]]
    return ", ".join(names) + (f" and {len(ids) - most:,} more" if len(ids) > most else "")


def named_by_site(services: Sequence[ServiceAnswer]) -> bool:
    """Whether their targets name them well enough."""
    return len({each.source for each in services}) == 1 and all(x.id.endswith(f"--{x.target}") for x in services)


def count(number: float, noun: str) -> str:
    return f"{number:,.15g} {noun}{'' if number == 1 else 's'}"
