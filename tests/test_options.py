"""One entry of the table of options does everything, and an option that takes several things takes any iterable."""

import inspect
import json
import re
from pathlib import Path
from typing import Annotated, Unpack

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import netrel
from netrel._documenting import document
from netrel.model.options import GOAL, GoalOptions, NetworkOptions, Option, Options, checked_options, listed
from netrel.present.flags import with_flags
from netrel.questions.batch import batch


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("x.csv").write_text("source,target,q\na,b,0.1\nb,c,0.1\n")


def add_toys(monkeypatch):
    """As two more lines in `GoalOptions` would, which `Options` inherits."""
    toys = {
        "toy_size": Annotated[int | None, Option("N", "A toy for `max_hops`.", GOAL, "It is idle.", parse=int)],
        "toy_table": Annotated[str | None, Option("FILE", "A table of toys.", GOAL, file="read")],
    }
    for name, hint in toys.items():
        for family in GoalOptions, Options:
            monkeypatch.setitem(family.__annotations__, name, hint)


def test_a_new_option_is_a_flag_with_help_and_is_named_in_messages(cli, folder, monkeypatch):
    add_toys(monkeypatch)
    shown = cli("cuts", "--help").out
    assert re.search(r"What must work:.*--toy-size N +A toy for --max-hops\..*What can fail:", shown, re.DOTALL)
    assert "not a valid integer" in cli("cuts", "x.csv", "--toy-size", "big").err
    assert with_flags("Lower `toy_size`.") == "Lower --toy-size."
    Path("toys.html").touch()
    assert "would destroy the input" in cli("report", "x.csv", "--toy-table", "toys.html", "-o", "toys.html").err


def test_a_new_option_is_a_documented_keyword(monkeypatch):
    with pytest.raises(TypeError, match="Unexpected keyword argument 'toy_size'"):
        netrel.reliability(nx.path_graph(2), p=0.5, toy_size=3)
    add_toys(monkeypatch)
    assert netrel.reliability(nx.path_graph(2), p=0.5, toy_size=3).reliability == 0.5

    def question(network, **options: Unpack[Options]):
        """A question that is documented after the option was added."""

    document(question)
    assert inspect.signature(question).parameters["toy_size"].annotation == int | None
    assert "\ntoy_size\n    A toy for `max_hops`. It is idle.\n" in question.__doc__


def test_a_new_option_is_in_both_recipes(cli, folder, monkeypatch):
    add_toys(monkeypatch)
    assert cli("report", "x.csv", "--toy-size", 3).status == 0
    assert re.findall(r'command">(.*)</pre>', Path("report.html").read_text()) == [
        "netrel report x.csv --toy-size 3 -o report.html",
        "netrel report network.json --toy-size 3 -o report.html",
    ]


def test_a_new_option_changes_a_fingerprint_only_when_it_is_given(cli, folder, monkeypatch):
    def fingerprint(*flags):
        return json.loads(cli("batch", "x.csv", "--q", "0.1", *flags).out)["settings"]

    add_toys(monkeypatch)
    assert fingerprint() == "820088e28ee6" != fingerprint("--toy-size", 0)


ITERABLES = [iter, set, tuple, np.array, pd.Series, lambda items: dict.fromkeys(items).keys()]


@pytest.mark.parametrize("several", ITERABLES)
def test_several_things_come_as_any_iterable(several):
    checked = checked_options({"sources": several([0]), "links": several(["a.csv", "b.csv"])})
    assert json.dumps(checked) == '{"sources": [0], "links": ["a.csv", "b.csv"]}'
    assert listed(several(["a.csv"])) == ["a.csv"]
    result = netrel.reliability(nx.path_graph(5), [2], p=0.9, sources=several([0]))
    assert result.reliability == pytest.approx(0.81)


def test_rows_become_a_list_and_one_thing_stays_one():
    row, one = {"target": "a"}, {"links": Path("a.csv"), "nodes": {"a": 0.5}, "groups": "g.csv", "sources": None}
    assert checked_options({**one, "services": iter([row])}) == {**one, "services": [row]}
    with pytest.raises(netrel.InputError, match="not a DataFrame"):
        netrel.reliability(nx.path_graph(2), p=0.5, nodes=pd.DataFrame({"node": [0], "p": [0.5]}))
    with pytest.raises(TypeError, match="Unexpected keyword argument 'exact'"):
        checked_options({"exact": True}, allowed=NetworkOptions)


def test_a_generator_serves_every_network_of_a_batch(folder):
    records = batch(["x.csv", "x.csv"], ["b"], sources=iter(["a"]))
    assert [record["reliability"] for record in records] == pytest.approx([0.9, 0.9])
