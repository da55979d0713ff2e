"""The table of disasters that several commands print."""

from collections.abc import Sequence

from netrel.cli.output import table
from netrel.questions.disaster_shares import DisasterShare

_MOST_ROWS = 20


def shares_table(shares: Sequence[DisasterShare], of_what: str) -> list[str]:
    """One section, or none without disasters."""
    if not shares:
        return []
    from netrel.present import phrases

    rows = ([x.disaster, f"{x.probability:.6g}", phrases.share(x.share.likely_range)] for x in shares[:_MOST_ROWS])
    rest = f"\nThe worst {_MOST_ROWS} of {len(shares):,}; --json lists them all." * (len(shares) > _MOST_ROWS)
    return [table(["Disaster", "Probability", f"Share of {of_what}"], rows) + rest]
