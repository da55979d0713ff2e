"""Run the benchmark suites and print their figures as Markdown. Nothing else should run on the machine meanwhile."""

import argparse
import pkgutil
import re
from importlib import import_module
from pathlib import Path

from benchmarks import suites
from benchmarks.measure import Figure
from netrel.io.files import whole_file

SUITES = [module.name for module in pkgutil.iter_modules(suites.__path__)]
HEADER = ["| what | measured | target | met |", "| --- | --- | --- | --- |"]
PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"of {', '.join(SUITES)}; default: all")
    parser.add_argument("--write", action="store_true", help="also replace the suites' tables in docs/benchmarks.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite is called {', '.join(unknown)}; choose from {', '.join(SUITES)}")
    for name in arguments.suites or SUITES:
        print(f"\n## {name}\n", *HEADER, sep="\n", flush=True)
        rows = []
        for figure in import_module(f"benchmarks.suites.{name}").run():
            rows.append(row(figure))
            print(rows[-1], flush=True)
        if arguments.write:
            write_table(name, [*HEADER, *rows])


def row(figure: Figure) -> str:
    verdict = "" if figure.met is None else "yes" if figure.met else "**no**"
    return f"| {figure.what} | {figure.measured} | {figure.target} | {verdict} |"


def write_table(suite: str, lines: list[str]) -> None:
    """Between the page's markers for this suite, if it has them."""
    markers = re.compile(rf"(?<=<!-- {suite} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    text = markers.sub(lambda _: "\n".join([*lines, ""]), PAGE.read_text())
    with whole_file(PAGE) as stream:
        stream.write(text.encode())


if __name__ == "__main__":
    main()
