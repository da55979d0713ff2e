from decimal import Decimal

import pytest

HEADER = ["From", "To", "Availability"]


def test_a_workbook_reads_like_its_csv(read, workbook):
    rows = [["Backbone"], [], [None, *HEADER], [None, "007", 7, 0.999999999999], [], [None, 7, "Malmö", "99.5%"]]
    network = read(workbook(About=[["Made in May"]], Backbone=rows))
    assert network == read("source,target,p\n007,7,0.999999999999\n7,Malmö,0.995\n")
    assert network.places[1].endswith("sheet Backbone, row 6")


def test_one_workbook_holds_links_nodes_and_groups(read, save, workbook):
    content = workbook(
        Links=[[*HEADER, "SRLG"], ["a", "b", 0.9, "duct"]],
        Groups=[["name", "q"], ["duct", 0.25]],
        Nodes=[["name", "q"], ["b", 0.5]],
    )
    network = read(content, nodes=save(content), groups=save(content))
    assert (network.nodes[1].probability.q, network.groups[0].probability.q) == (0.5, 0.25)


@pytest.mark.parametrize(("cell", "cause"), [("#DIV/0!", "#DIV/0!"), ("=1-0.1", "open and save")])
def test_a_cell_without_a_number_is_not_filled_by_the_default(refusal, workbook, cell, cause):
    message = refusal(workbook(Links=[HEADER, ["a", "b", cell]]), p=0.5)
    assert "row 2" in message
    assert cause in message


def test_the_noise_of_formulas_goes_and_real_digits_stay(read, workbook):
    (link,) = read(workbook(Links=[[*HEADER, "delay"], ["a", "b", 0.9999999999999999, 0.7999999999999999]])).links
    assert (link.probability.q, link.delay) == (1e-16, Decimal("0.8"))


def test_a_percent_format_is_not_applied_twice(read, refusal, workbook):
    def formatted(header):
        return workbook(formats={"C2": "0.0%"}, Links=[["from", "to", header], ["a", "b", 0.001]])

    assert read(formatted("Unavailability")).links[0].probability.q == 0.001
    assert "remove % from its header" in refusal(formatted("Unavailability (%)"))


def test_other_files_are_refused(refusal, workbook):
    assert "old .xls" in refusal(b"\xd0\xcf\x11\xe0" + bytes(600))
    assert "damaged" in refusal(workbook(Links=[HEADER])[:-40])
    assert "'Von'" in refusal(workbook(Links=[["Von", "Nach"], ["a", "b"]]))
