from numba.core.caching import CacheImpl

from jazu.kernels import threaded_kernel


def test_a_kernel_runs_where_no_cache_can_be_written(monkeypatch):
    monkeypatch.setattr(CacheImpl, "_locator_classes", [])

    @threaded_kernel
    def doubled(number):
        return 2 * number

    assert doubled(21) == 42
