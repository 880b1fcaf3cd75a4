import os
import shutil
import subprocess
import sys
from pathlib import Path

import grimp
from numba.core.caching import CacheImpl

import jazu
from jazu.kernels import sources_of, threaded_kernel

PACKAGE = Path(jazu.__file__).parent
KERNEL = """
from jazu.kernels import kernel
from jazu.sizes import PITCH

@kernel
def pitch():
    return PITCH

print(pitch(), sum(pitch.stats.cache_hits.values()))
"""


def test_a_kernel_is_compiled_again_when_a_constant_that_it_imports_has_changed(tmp_path):
    (package := tmp_path / "jazu").mkdir()
    shutil.copy(PACKAGE / "kernels.py", package)
    (package / "__init__.py").touch()
    (package / "cutting.py").write_text(KERNEL)
    environment = os.environ | {"NUMBA_CACHE_DIR": "", "PYTHONDONTWRITEBYTECODE": "1"}

    def value_and_hits(pitch):
        (package / "sizes.py").write_text(f"PITCH = {pitch}\n")
        return subprocess.check_output([sys.executable, "-m", "jazu.cutting"], cwd=tmp_path, env=environment, text=True)

    assert [value_and_hits(pitch) for pitch in (4, 4, 5)] == ["4 0\n", "4 1\n", "5 0\n"]
    assert len(list(package.glob("__pycache__/*.nbi"))) == 1


def test_the_checksum_of_each_kernel_covers_all_that_its_file_imports():
    graph = grimp.build_graph("jazu", exclude_type_checking_imports=True, cache_dir=None)
    with_kernels = [path for path in PACKAGE.rglob("*.py") if "\n@kernel" in path.read_text("utf-8")]
    assert with_kernels
    for path in with_kernels:
        assert set(map(module_of, sources_of(path))) >= graph.find_upstream_modules(module_of(path))


def module_of(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")


def test_a_kernel_runs_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])

    @threaded_kernel
    def doubled(number):
        return 2 * number

    assert doubled(21) == 42
