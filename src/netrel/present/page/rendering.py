"""From findings to one HTML file that needs nothing else."""

import hashlib
from base64 import b64encode
from collections.abc import Iterable, Sequence
from importlib.resources import files
from pathlib import PurePath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from netrel import __version__
from netrel.io.formats import nodelink
from netrel.io.formats.csv_writing import disaster_lines, service_lines
from netrel.io.formats.plain import PlainNetwork
from netrel.model.decimals import non_negative
from netrel.present import phrases, wording
from netrel.present.findings import LISTED, Findings
from netrel.present.flags import with_flags
from netrel.present.page import tables
from netrel.present.page.charts import chart, outage_chart
from netrel.present.page.drawing import MOST_LINKS, Drawing, Keys
from netrel.present.recipe import SAVED_DISASTERS, SAVED_NETWORK, SAVED_SERVICES, Recipe

TITLES = {
    "services": "The services",
    "disasters": "The disasters",
    "outages": "How large outages are",
    "importance": "What matters most",
    "cuts": "The likeliest failures",
    "distances": "Availability against the limit",
    "pairs": "The worst-served pairs",
    "design": "What to build",
}

_MOST_ROWS = 2000
_SCRIPTS = ("map.js", "selection.js", "sorting.js")


def render(findings: Findings, recipe: Recipe, notes: Sequence[str]) -> str:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"availability": phrases.availability, "downtime": wording.downtime_text}
    environment.filters |= {"counted": phrases.count, "commas": "{:,}".format}
    script = "\n".join(map(_asset, _SCRIPTS))
    keys, rows = Keys(findings), tables.component_rows(findings)
    name = findings.whole.name
    return environment.get_template("page.html").render(
        found=findings,
        title=PurePath(name.removeprefix("topohub:")).name or "Network",
        titles=TITLES,
        notes=[recipe.without_folders(with_flags(note)) for note in notes],
        recipe=recipe,
        limit=_limit_text(recipe),
        keys=keys,
        drawing=_drawing(findings, keys, rows),
        rows=rows[:_MOST_ROWS],
        row_count=len(rows),
        listed=LISTED,
        curve=_curve(findings, recipe),
        front=_front(findings),
        services=tables.service_rows(findings)[:_MOST_ROWS],
        outages=_outages(findings),
        saved_tables=_saved_tables(findings, recipe),
        disasters=tables.disaster_rows(findings),
        saved_name=SAVED_NETWORK,
        saved_network=_encoded(nodelink.lines(PlainNetwork.of(findings.whole)))
        if len(findings.whole.links) <= MOST_LINKS
        else None,
        zip=zip,
        phrases=phrases,
        served_share=tables.served_share,
        wording=wording,
        version=__version__,
        style=_asset("page.css"),
        script=script,
        script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


def _limit_text(recipe: Recipe) -> str:
    hops, delay = recipe.options.get("max_hops"), recipe.options.get("max_delay")
    if hops is not None:
        return f" within {phrases.count(hops, 'hop')}"
    return "" if delay is None else f" within a delay of {delay}"


def _drawing(findings: Findings, keys: Keys, rows: list[tables.Row]) -> Drawing | None:
    if max(len(findings.whole.links), len(findings.whole.nodes)) > MOST_LINKS:
        return None
    own = (row for row in rows if row.type != "group")
    return Drawing(
        findings, {key: row.share.value for row in own if row.share for key in keys.of([(row.type, row.id)])}
    )


def _curve(findings: Findings, recipe: Recipe) -> dict[str, Any] | None:
    if findings.distances is None or not findings.distances.limits:
        return None
    points, measure = tables.limit_points(findings.distances), findings.distances.measure
    given = recipe.options.get(measure)
    rule = None if given is None else float(non_negative(given, "The limit"))
    in_hops = measure == "max_hops"
    drawn = chart([point.limit for point in points], points, whole=in_hops, rule=rule)
    return {"points": points, "chart": drawn, "in_hops": in_hops}


def _front(findings: Findings) -> dict[str, Any] | None:
    if findings.design is None or not findings.design.designs:
        return None
    designs = tables.front_points(findings.design, findings)
    answers = [tables.outcome(each, findings) for each in designs]
    drawn = chart([each.cost for each in designs], answers, whole=False)
    return {"designs": list(zip(designs, answers, strict=True)), "chart": drawn}


def _outages(findings: Findings) -> dict[str, Any] | None:
    sizes = [size for size in findings.services.outage_sizes if size.bounds[1] > 1e-300] if findings.services else []
    if len(sizes) < 2:
        return None
    answers = list(map(phrases.outage_answer, sizes))
    drawn = outage_chart([size.at_least for size in sizes], answers)
    return {"sizes": list(zip(sizes, answers, strict=True)), "chart": drawn}


def _saved_tables(findings: Findings, recipe: Recipe) -> dict[str, str]:
    services = {SAVED_SERVICES: _encoded(service_lines(recipe.services))} if recipe.services else {}
    return services | ({SAVED_DISASTERS: _encoded(disaster_lines(findings.disasters))} if findings.disasters else {})


def _encoded(lines: Iterable[str]) -> str:
    return b64encode("".join(f"{line}\n" for line in lines).encode(errors="backslashreplace")).decode()
