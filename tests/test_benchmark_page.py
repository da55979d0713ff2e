import pytest

from benchmarks.__main__ import SUITES
from benchmarks.page import HEADER, PAGE, UNLISTED, with_table, write_table

SKELETON = "<!-- a -->\n<!-- end -->\n\nProse.\n\n<!-- b -->\n| kept |\n<!-- end -->\n"


def test_a_table_replaces_its_own_and_nothing_else(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(SKELETON)
    write_table(page, "a", ["| old |"])
    write_table(page, "a", [r"| new \1 |"])
    assert page.read_text() == SKELETON.replace("<!-- a -->", "\n".join(["<!-- a -->", *HEADER, r"| new \1 |"]))


@pytest.mark.parametrize(
    "text", ["<!-- b -->\n<!-- end -->\n", SKELETON.replace("<!-- end -->\n", "", 1), SKELETON * 2]
)
def test_a_missing_or_repeated_marker_is_an_error(tmp_path, text):
    page = tmp_path / "page.md"
    page.write_text(text)
    with pytest.raises(ValueError, match="<!-- a -->"):
        write_table(page, "a", ["| new |"])
    assert page.read_text() == text


@pytest.mark.parametrize("suite", sorted(set(SUITES) - UNLISTED))
def test_the_page_has_a_place_for_each_suite(suite):
    assert with_table(PAGE.read_text(), suite, ["| new |"]).count("| new |") == 1
