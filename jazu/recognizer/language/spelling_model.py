"""A character n-gram model of words, stored as a trie in four flat arrays."""

import io
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jazu.errors import BadFile

# Symbol 0 stands for a word's start and for its end. Symbol n is the nth letter.
EDGE = 0
# A probability is kept in one byte, as its negative logarithm in these steps.
STEPS_PER_NAT = 8
_COLUMNS = ("symbols", "child_counts", "costs", "back_off_costs")


@dataclass(frozen=True, eq=False)
class SpellingModel:
    """Node 0 is the empty context. The others are n-grams, the shortest first and in alphabetical order.

    So a node's children lie side by side, and node 1 is the start of a word.
    """

    letters: str
    symbols: NDArray[np.unsignedinteger]  # the n-gram's last symbol
    child_counts: NDArray[np.unsignedinteger]
    costs: NDArray[np.uint8]  # of that symbol after the others
    back_off_costs: NDArray[np.uint8]  # of going on with a shorter context, for a symbol that is no child

    def __len__(self) -> int:
        return len(self.symbols)

    def to_bytes(self) -> bytes:
        """A NumPy .npz with no clock times in it, so that one model always gives the same bytes."""
        arrays = {"letters": np.array(self.letters)} | {name: getattr(self, name) for name in _COLUMNS}
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:
            for name, array in arrays.items():
                np.save(member := io.BytesIO(), array)
                archive.writestr(zipfile.ZipInfo(f"{name}.npy"), member.getvalue(), zipfile.ZIP_DEFLATED)
        return buffer.getvalue()

    @classmethod
    def load(cls, path: Path) -> "SpellingModel":
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                return cls(str(arrays["letters"]), *(arrays[name] for name in _COLUMNS))
        except Exception as error:  # zipfile, zlib and NumPy share no narrower base class.
            raise BadFile(path, "this spelling model is missing or damaged; install jazu again") from error
