import pytest

from tests.formats.linear.differential import trial
from tests.formats.linear.writers import WRITERS, is_installed


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("language", ["lp", "mps"])
@pytest.mark.parametrize("writer", WRITERS)
def test_a_model_is_read_as_its_writer_had_it(writer, language, tmp_path):
    if not is_installed(writer):
        pytest.skip(f"{writer} is not installed")
    outcomes = [trial(writer, language, seed, tmp_path) for seed in range(24)]
    assert [details for outcome, details in outcomes if outcome == "wrong"] == []
