"""`netrel report`."""

from netrel.cli.command import ANALYSIS, Query, output, takes
from netrel.cli.output import labelled
from netrel.present.columns import AVAILABILITY, CERTAINTY, DOWNTIME, RELIABILITY, lines_about
from netrel.present.findings import Promises
from netrel.present.report import ReportResult, check_today, report_with

_OUTPUT = output("The page to write.", ".html", ".htm", default="report.html")


@takes(*ANALYSIS, _OUTPUT, "candidates", "sla", "period_hours")
def command(query: Query) -> None:
    """One HTML page to hand on: the answer, a drawing, what matters most, the likeliest failures and what to build.

    The page works offline. Its parts share the time limit, and it says which it left out.

    Example: netrel report links.csv --nodes sites.csv --candidates offers.csv -o report.html
    """
    path = query["output"]

    def describe(result: ReportResult) -> str:
        lines = lines_about(result.answer, RELIABILITY, AVAILABILITY, DOWNTIME, CERTAINTY)
        return labelled([*lines, ("Report", f"{path}, {result.seconds:.3f} s")])

    if "candidates" in query.given:
        check_today(query.network)
    promises: Promises = {"sla": query["sla"], "period_hours": query["period_hours"]}
    network, terminals, options = query.network, query["terminals"], query.options()
    query.show(lambda: report_with(network, terminals, path, None, promises, options, query.given), describe)
