"""Where training runs, and in what precision."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import keras
import tensorflow as tf

# NVIDIA's compute capabilities from which each 16-bit type is fast.
BFLOAT16_CAPABILITY = (8, 0)
FLOAT16_CAPABILITY = (7, 0)
# Without one of these a CPU emulates bfloat16, which is slower than float32. With one, a step takes a sixth less.
BFLOAT16_CPU_FLAGS = frozenset({"avx512_bf16", "amx_bf16"})


@dataclass(frozen=True)
class Hardware:
    devices: tuple[str, ...]
    precision: str  # the name of a Keras dtype policy

    @classmethod
    def detect(cls) -> "Hardware":
        if gpus := tf.config.list_physical_devices("GPU"):
            details = [tf.config.experimental.get_device_details(gpu) for gpu in gpus]
            precision = gpu_precision([detail.get("compute_capability", (0, 0)) for detail in details])
            return cls(tuple(device.name for device in tf.config.list_logical_devices("GPU")), precision)
        return cls(("/CPU:0",), "mixed_bfloat16" if BFLOAT16_CPU_FLAGS & _cpu_flags() else "float32")

    def __str__(self) -> str:
        kind = "GPU" if "GPU" in self.devices[0] else "CPU"
        where = f"the {kind}" if len(self.devices) == 1 else f"{len(self.devices)} {kind}s"
        return f"{where} in {self.precision.replace('_', ' ')}"

    def strategy(self) -> tf.distribute.Strategy:
        return tf.distribute.MirroredStrategy(self.devices) if len(self.devices) > 1 else tf.distribute.get_strategy()


def gpu_precision(capabilities: Sequence[tuple[int, int]]) -> str:
    if min(capabilities) >= BFLOAT16_CAPABILITY:
        return "mixed_bfloat16"
    return "mixed_float16" if min(capabilities) >= FLOAT16_CAPABILITY else "float32"


@contextmanager
def layers_in(precision: str) -> Iterator[None]:
    """Keras takes a new layer's precision from a global, which is put back afterwards."""
    before = keras.config.dtype_policy()
    keras.config.set_dtype_policy(precision)
    try:
        yield
    finally:
        keras.config.set_dtype_policy(before)


def _cpu_flags() -> set[str]:
    try:
        return set(Path("/proc/cpuinfo").read_text().split())
    except OSError:
        return set()
