"""docs/claims.md cites only tests that exist, and leaves out no proof and no property."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
CITED = re.findall(
    r"`((?:proofs|property_tests|tests)/[^`:]*)(?:::([^`]*))?`",
    (ROOT / "docs/claims.md").read_text("utf-8"),
)


def test_each_cited_file_and_test_exists():
    for pattern, name in CITED:
        sources = [path.read_text("utf-8") for path in ROOT.glob(pattern)]
        assert sources, f"there is no {pattern}"
        assert not name or f"\ndef {name}(" in sources[0], f"{pattern} has no {name}"


def test_each_file_of_proofs_and_properties_is_cited():
    cited = {path for pattern, _ in CITED for path in ROOT.glob(pattern)}
    files = {*ROOT.glob("proofs/test_*.py"), *ROOT.glob("property_tests/test_*.py")}
    assert files - cited == set()
