"""`netrel report`."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path

from netrel.cli.output import labelled
from netrel.cli.parsing import ANALYSIS, output, takes
from netrel.cli.query import Query
from netrel.model.errors import InputError
from netrel.model.options import Options, files_named
from netrel.prepare.study import Study
from netrel.present.columns import AVAILABILITY, CERTAINTY, DOWNTIME, RELIABILITY, lines_about
from netrel.present.findings import Promises
from netrel.present.recipe import Recipe, typed_command
from netrel.present.report import ReportResult, check_today, report_with


@takes(*ANALYSIS, output("The page to write.", "report.html"), "candidates", "sla", "period_hours")
def command(query: Query) -> None:
    """One HTML page to hand on: the answer, a drawing, what matters most, the likeliest failures and what to build.

    The page works offline. Its parts share the time limit, and it says which it left out.

    Example: netrel report links.csv --nodes sites.csv --candidates offers.csv -o report.html
    """
    path = query["output"]
    if path == "-":
        raise InputError("--output needs a file, since the answer goes to standard output.")
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report is a web page, so end its name in .html, not as in {path}.")

    def recipe(
        study: Study, terminals: tuple[Hashable, ...] | None, options: Options, own: Mapping[str, object]
    ) -> Recipe:
        typed, paths = typed_command(query["network"], query.given), tuple(files_named(query.given, query.table))
        return replace(Recipe.of_call(study, terminals, options, own), typed_command=typed, paths=paths)

    def describe(result: ReportResult) -> str:
        lines = lines_about(result.answer, RELIABILITY, AVAILABILITY, DOWNTIME, CERTAINTY)
        return labelled([*lines, ("Report", f"{path}, {result.seconds:.3f} s")])

    if "candidates" in query.given:
        check_today(query.network)
    promises: Promises = {"sla": query["sla"], "period_hours": query["period_hours"]}
    network, terminals, options = query.network, query["terminals"], query.options()
    query.show(lambda: report_with(recipe, network, terminals, path, None, promises, options), describe)
