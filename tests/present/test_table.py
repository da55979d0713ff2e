import networkx as nx
import pytest

import netrel
from netrel.cli.output import aligned
from netrel.model.table import Column, Table
from netrel.present.columns import AVAILABILITY, DOWNTIME


@pytest.fixture
def pairs():
    return netrel.pairs(nx.path_graph("abc"), p=0.9)._table().showing(AVAILABILITY, DOWNTIME)


@pytest.mark.parametrize("name", ["availability", "downtime", "reliability", "unreliability_high"])
def test_a_column_or_a_field_sorts_worst_first_for_text_and_rows(pairs, name):
    worst = pairs.sorted_by("target").sorted_by(name).top(1)
    assert [(row["source"], row["target"]) for row in worst.rows()] == [("a", "c")]
    assert aligned(worst, worst.if_cut("The worst {}.")).splitlines() == [
        "Availability  Downtime a year",
        "81%           69.4 days",
        "The worst 1 of 3.",
    ]


def test_cutting_twice_remembers_the_total(pairs):
    assert (pairs.top(3).if_cut("{}"), pairs.top(2).top(1).if_cut("{}")) == ("", "1 of 3")


def test_an_unknown_column_is_refused(pairs):
    with pytest.raises(netrel.InputError, match="Did you mean 'downtime'"):
        pairs.sorted_by("down time")


def test_wide_and_combining_characters_keep_columns_aligned():
    table = Table(["東京", "e\u0301", "abcde"]).showing(Column("name", "Name", str), Column("size", "Size", len))
    assert aligned(table).splitlines() == ["Name   Size", "東京   2", "e\u0301      2", "abcde  5"]
