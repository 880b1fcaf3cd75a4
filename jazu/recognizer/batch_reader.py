"""Reads one batch of crops after another, and follows the language that they turn out to be in."""

from collections.abc import Callable, Iterable

from jazu.images import Pixels
from jazu.recognizer.decoding.detection import adapted_to, expecting_more_of, leading_language
from jazu.recognizer.decoding.dictionary_correction import Snap
from jazu.recognizer.decoding.language_decoder import Decoded, LanguageDecoder
from jazu.recognizer.decoding.settings import DEFAULT_WIDTH
from jazu.recognizer.inference.logits import Logits, Reading
from jazu.recognizer.language.scripts import Language
from jazu.recognizer.reader import Reader


class BatchReader:
    def __init__(
        self,
        reader: Reader,
        language: Language,
        *,
        uses_language: bool = True,
        width: int | None = None,
        snap: Snap | None = None,
        on_detection: Callable[[str | None], None] | None = None,
    ) -> None:
        """Without `uses_language`, spelling only helps to find the batch's script, and a `width` of None is greedy."""
        self._expected = self._decoder = LanguageDecoder.for_model(reader.model, language, width or DEFAULT_WIDTH)
        self.reader = reader.decoding_with(self._expected)
        self._uses_language, self._width, self._snap, self._on_detection = uses_language, width, snap, on_detection
        self._has_detected = False
        self._announced: set[str | None] = set()

    def read(self, crops: Iterable[Pixels]) -> list[Reading]:
        looks, readings = self._with_language(crops) if self._uses_language else self._by_ink(crops)
        return list(map(self._snap.correct, looks, readings)) if self._snap else readings

    def _with_language(self, crops: Iterable[Pixels]) -> tuple[list[Logits], list[Reading]]:
        """Once the language is known, decoding runs on the network's threads, and is done again only if it changes."""
        decoded: list[Decoded] = []
        if self._has_detected:
            pairs = self.reader.map_logits(lambda look: (look, self._decoder.decode(look)), crops)
            looks, decoded = [look for look, _ in pairs], [found for _, found in pairs]
        else:
            looks = self.reader.look(crops)
        following = expecting_more_of(self._expected, decoded)
        if decoded and leading_language(following) == leading_language(self._decoder):
            self._decoder = following
        elif looks:
            self._detect(looks)
            decoded = list(map(self._decoder.decode, looks))
        return looks, [Reading(found.text, found.confidence) for found in decoded]

    def _by_ink(self, crops: Iterable[Pixels]) -> tuple[list[Logits], list[Reading]]:
        looks = self.reader.look(crops)
        if looks and len(self._expected.scripts) > 1:
            self._detect(looks)
        in_script = map(self._decoder.in_likeliest_script, looks)
        if self._width is None:
            return looks, [look.ink_reading for look in in_script]
        from jazu.recognizer.decoding.beam_search import BeamSearch

        return looks, list(map(BeamSearch(self._width).read, in_script))

    def _detect(self, looks: list[Logits]) -> None:
        self._decoder, self._has_detected = adapted_to(self._expected, looks), True
        if self._on_detection and (language := leading_language(self._decoder)) not in self._announced:
            self._announced.add(language)
            self._on_detection(language)
