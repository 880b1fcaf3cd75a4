import subprocess
import sys
from pathlib import Path

import pytest

from jazu.datasets.formats import EXPORTERS, FORMATS, IMPORT_LAYOUTS
from jazu.messages import LANGUAGES, catalogue


def test_names_are_unique():
    assert len({format_.name for format_ in FORMATS}) == len(FORMATS)


@pytest.mark.parametrize("name", EXPORTERS)
def test_the_manual_describes_each_export(name):
    assert f"`{name}`" in (Path(__file__).parents[3] / "docs" / "formats.md").read_text("utf-8")


@pytest.mark.parametrize("language", LANGUAGES)
def test_translated_summaries_belong_to_formats(language):
    assert {key for key in catalogue(language) if key.startswith("format.")} <= {f"format.{it}" for it in EXPORTERS}


def test_the_error_for_a_missing_dataset_lists_what_the_help_does():
    assert catalogue("en")["bad_dataset.none"].endswith(f" {IMPORT_LAYOUTS}")


def test_the_registry_loads_no_heavy_library():
    script = "import sys, jazu.datasets.formats; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"numpy", "cv2", "PIL", "pyarrow", "matplotlib", "rapidfuzz"} & set(loaded) == set()
