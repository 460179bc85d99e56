"""Files that are easily read as another problem than their author meant, or refused though other solvers read them."""

from pathlib import Path

import pytest

from prover.formats.source import load
from prover.formats.translation import translate
from tests.formats.translated import answer

RIGHT = {  # the answer, and words of the warning if one is due
    "fixed-binary.mps": ("unsat", ""),
    "hyphen-name.lp": ("unsat", "one name: on-peak"),
    "indicator-iff.lp": ("unsat", ""),
    "infinity-1e20.lp": ("sat", "1e20"),
    "lazy-level.lp": ("unsat", ""),
    "lazy-level.mps": ("unsat", ""),
    "no-constraints.lp": ("sat", ""),
    "rhs-inf.mps": ("sat", ""),
    "sos-no-weights.mps": ("unsat", ""),
    "text-after-end.lp": ("sat", "after 'End'"),
    "two-rhs-sets.mps": ("unsat", "Ignored: r2"),
    "upper-then-free.lp": ("unsat", "earlier upper bound"),
    "variable-named-bin.lp": ("sat", ""),
    "variable-named-gen.lp": ("unsat", ""),
}


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("misread").iterdir()), ids=lambda path: path.name)
def test_the_reading_is_right(path):
    expected, words = RIGHT[path.name]
    translation = translate(load(str(path)))
    assert answer(translation) == expected
    assert [words in warning for warning in translation.warnings] == ([True] if words else [])
