"""Two models' readings of the same crops, for the check without labels."""

from collections.abc import Sequence

from jazu.core.label_free_check import NO_WORD_COST, CheckedReading
from jazu.images import Pixels
from jazu.recognizer.decoding.detection import adapted_to
from jazu.recognizer.decoding.language_decoder import LanguageDecoder
from jazu.recognizer.inference.logits import Logits
from jazu.recognizer.reader import Reader


def checked_readings(
    new: Reader, old: Reader, crops: Sequence[Pixels]
) -> tuple[list[CheckedReading], list[CheckedReading]]:
    """One spelling model judges both: that of the language which the old model finds in the crops."""
    new_logits, old_logits = new.look(crops), old.look(crops)
    judge = adapted_to(old.text_decoder, old_logits)
    return _readings(new_logits, adapted_to(new.text_decoder, new_logits), judge), _readings(old_logits, judge, judge)


def _readings(crops: list[Logits], decoder: LanguageDecoder, judge: LanguageDecoder) -> list[CheckedReading]:
    readings = []
    for logits in crops:
        decoded = decoder.decode(logits)
        ink = decoder.in_script_of(logits, decoded.text).ink_reading.text
        log_prior = judge.log_prior(ink) if ink else None
        cost = NO_WORD_COST if log_prior is None else min(NO_WORD_COST, -log_prior / (len(ink) + 1))
        readings.append(CheckedReading(decoded.text, decoded.confidence, cost))
    return readings
