"""`netrel report`."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from netrel.cli.flags import Query
from netrel.cli.output import answer, labelled
from netrel.cli.parsing import Option
from netrel.cli.planning import CandidatesOption, read_with_candidates
from netrel.cli.services import PeriodOption, SlaOption
from netrel.model.errors import InputError
from netrel.model.options import Options
from netrel.prepare.study import Study
from netrel.present import wording
from netrel.present.recipe import Recipe, command_line, public_path
from netrel.present.report import ReportResult, check_today, report_with

PageOption = Annotated[str, Option("--output", "-o", metavar="FILE", writes=True, help="The page to write.")]


def command(
    query: Query,
    path: PageOption = "report.html",
    candidates: CandidatesOption = None,
    sla: SlaOption = None,
    period_hours: PeriodOption = None,
) -> None:
    """One HTML page to hand on: the answer, a drawing, what matters most, the likeliest failures and what to build.

    The page works offline. Its parts share the time limit, and it says which it left out.

    Example: netrel report links.csv --nodes sites.csv --candidates offers.csv -o report.html
    """
    files = {"candidates": candidates, **{name: vars(query.reading)[name] for name in ("links", "nodes", "groups")}}
    files |= {name: [table] for name in ("services", "disasters") if (table := vars(query.goal)[name])}
    inputs = (query.network, *(path for paths in files.values() for path in paths or ()))
    if path == "-":
        raise InputError("--output needs a file, since the answer goes to standard output.")
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"The report is a web page, so end its name in .html, not as in {path}.")

    def recipe(
        study: Study, terminals: tuple[Hashable, ...] | None, options: Options, own: Mapping[str, object]
    ) -> Recipe:
        given = {
            "t": query.goal.terminals,
            **query.goal.options(),
            **vars(query.reading),
            **vars(query.effort),
            **own,
            "verbose": False,
        }
        given |= {name: list(map(public_path, paths)) for name, paths in {**files, "o": [path]}.items() if paths}
        typed = command_line(public_path(query.network), given)
        return replace(Recipe.of_call(study, terminals, options, own), typed_command=typed, paths=inputs)

    def compute() -> ReportResult:
        whole = read_with_candidates(query, candidates)
        if candidates is not None:
            check_today(whole)
        return report_with(
            recipe,
            whole,
            query.goal.terminals,
            path,
            None,
            {"sla": sla, "period_hours": period_hours},
            query.keywords(),
        )

    answer(compute, query.output, lambda result: describe(result, path))


def describe(result: ReportResult, path: str) -> str:
    return labelled(
        [
            ("Reliability", wording.reliability_text(result.answer)),
            ("Availability", wording.availability_text(result.answer)),
            ("Downtime a year", wording.downtime_text(result.answer)),
            ("Answer", wording.certainty_text(result.answer)),
            ("Report", f"{path}, {result.seconds:.3f} s"),
        ]
    )
