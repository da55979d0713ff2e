"""No command loses an input, leaves a draft behind, or lets a name steer the terminal."""

import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from dask_cluster import wait_until

LINKS = "source,target,q,cost\na,b,0.1,1\nb,c,0.1,1\na,c,0.1,1\n"
NETREL = [sys.executable, "-m", "netrel"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("x.csv").write_text(LINKS)
    return tmp_path


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize(
    "arguments",
    [
        "subnetworks x.csv -o same.csv",
        "subnetworks x.csv -o ./none/../x.csv",
        "convert x.csv same.csv",
        "convert x.csv -o x.csv",
        "transitions x.csv -o same.json",
        "batch y.csv x.csv -o same.json",
        "design y.csv --candidates x.csv --budget 9 -o same.csv",
        "importance y.csv --nodes x.csv --plot same.svg",
        "report y.csv --groups x.csv -o same.html",
        "polynomial y.csv --compare x.csv --plot same.svg",
    ],
)
def test_an_input_is_never_an_output(cli, folder, arguments, link):
    for suffix in "csv", "json", "svg", "html":
        link("x.csv", f"same.{suffix}")
    outcome = cli(*arguments.split())
    assert outcome.status == 2 and "would destroy the input x.csv" in outcome.err
    assert Path("x.csv").read_text() == LINKS


@pytest.mark.parametrize("line", ["convert - x.csv < x.csv", "convert x.csv >> x.csv"])
def test_nor_through_a_redirection(folder, line):
    done = subprocess.run(["sh", "-c", f'"$@" {line}', "sh", *NETREL], capture_output=True, text=True)
    assert (done.returncode, Path("x.csv").read_text()) == (2, LINKS)


def test_two_outputs_need_two_names(cli, folder):
    assert "two outputs" in cli("transitions", "x.csv", "-o", "out.svg", "--plot", "./out.svg").err


def test_sigterm_leaves_no_draft(folder):
    Path("x.csv").write_text("source,target,q,cost\n" + "a,b,0.1,1\n" * 30)
    with subprocess.Popen([*NETREL, "subnetworks", "x.csv", "--keep-parallel", "-o", "all.csv"]) as run:
        try:
            wait_until(lambda: any(draft.stat().st_size for draft in folder.glob(".*.part")))
        finally:
            run.terminate()
    assert run.returncode == 128 + signal.SIGTERM
    assert [path.name for path in folder.iterdir()] == ["x.csv"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", ["reliability", "reliability --json", "convert", "subnetworks", "batch"])
def test_a_full_disk_is_a_clear_error(folder, arguments):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*NETREL, *arguments.split(), "x.csv"], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("netrel: Cannot write to standard output") and done.stderr.count("\n") == 1


@pytest.mark.parametrize("arguments", ["pairs --csv", "cuts --csv", "importance", "subnetworks", "pairs --max-delay 1"])
def test_escape_codes_in_names_are_spelt_out(cli, folder, arguments):
    Path("x.csv").write_text(LINKS.replace("\na,", "\na\x1b[2J\x9b,"), encoding="utf-8")
    outcome = cli(*arguments.split(), "x.csv")
    shown = outcome.out + outcome.err
    assert "\\x1b[2J" in shown and "\x1b" not in shown and "\x9b" not in shown


@pytest.mark.parametrize("arguments", ["pairs", "pairs --json", "pairs --csv", "convert", "subnetworks", "batch"])
def test_unbuffered_output_that_fits_only_in_part_is_an_error(folder, arguments):
    command = [*NETREL, *arguments.split(), "x.csv"]
    room = len(subprocess.run(command, capture_output=True, check=True).stdout) - 20
    with Path("out").open("w") as out:
        done = subprocess.run(
            command,
            stdout=out,
            stderr=subprocess.PIPE,
            text=True,
            env={**os.environ, "PYTHONUNBUFFERED": "1", "PYTHONDONTWRITEBYTECODE": "1"},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        )
    assert done.returncode == 2
    assert done.stderr.startswith("netrel: Cannot write to standard output") and done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("start", "message"), [("none/a", "no folder"), ("folder", "a folder"), ("link", "no folder"), ("a" * 300, "long")]
)
@pytest.mark.parametrize(
    "arguments",
    [
        "design --budget 1 -o {}.csv",
        "design --pareto --plot {}.svg",
        "transitions -o {}.dot",
        "subnetworks -o {}.npz",
        "report -o {}.html",
        "convert {}.csv",
        "batch -o {}.jsonl",
    ],
)
def test_outputs_are_checked_before_the_network_is_even_read(cli, folder, arguments, start, message):
    command, *flags = arguments.format(start).split()
    ending = Path(flags[-1]).suffix
    Path(f"folder{ending}").mkdir()
    Path(f"link{ending}").symlink_to("none/target")
    outcome = cli(command, "missing.csv", *flags)
    assert outcome.status == 2 and "Cannot write" in outcome.err and message in outcome.err


@pytest.mark.parametrize(("line", "status"), [("reliability x.csv --json", 2), ("convert x.csv y.csv", 0)])
def test_a_closed_standard_output_fails_only_what_prints(folder, line, status):
    done = subprocess.run(["sh", "-c", f'"$@" {line} >&-', "sh", *NETREL], capture_output=True, text=True)
    assert done.returncode == status and "Traceback" not in done.stderr
