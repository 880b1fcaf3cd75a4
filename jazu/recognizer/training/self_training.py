"""Self-training (Wolf and Fink, 2022): the network learns from its own surest readings. See docs/learning.md.

The spelling model corrects and chooses the readings, and the network must then find them in distorted images.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from jazu.recognizer.decoding.language_decoder import Decoded, LanguageDecoder, adapted_to, leading_language
from jazu.recognizer.inference.logits import Reading
from jazu.recognizer.preprocessing import InkImage, Preprocessing
from jazu.recognizer.synthetic.texts import Texts
from jazu.recognizer.synthetic.words import can_draw, render_word
from jazu.recognizer.training.batches import Sample
from jazu.recognizer.training.learner import Learner
from jazu.recognizer.training.weights import Arrays, WeightAverage
from jazu.text.alphabets import ALPHABETS, Alphabet, alphabet_in

# Below this a crop is more likely a formula, a stamp or a bad cut than a hard word.
LEAST_CONFIDENCE = 0.02
# Readings are ranked among those of their own length, up to this one.
LONG_TEXT_CHARACTERS = 12
# Each character keeps this much of the share, among the readings that hold it.
CHARACTER_SHARE = 0.6
# A rare character is often a misreading, so it brings in no reading below this.
LEAST_CONFIDENCE_FOR_A_CHARACTER = 0.15
# A text that is read n times is kept at most this factor times the root of n.
REPEAT_FACTOR = 2.0
COMMON_SCRIPT_SHARE = 0.2

# A synthetic word takes about as long to write as to train on, so each is used again.
FRESH_SHARE = 0.35
MOST_KEPT_WORDS = 4000
# Made up of any letters of the script, since the next pages may be in another of its languages.
WHOLE_SCRIPT_SHARE = 0.3

# The first rounds are short, as the network gains fastest then, and its first readings are the worst.
ROUND_STEPS = (12, 24, 48)
# A round reads one crop for this many that it trains on.
SAMPLES_FOR_EACH_READING = 2.0
FEWEST_READINGS = 400
# Of the readings, at the start and from `GROWING_SHARE` of the training on.
CHOSEN_SHARES = (0.35, 0.9)
GROWING_SHARE = 0.7
# Labelled crops take at least this share of a round, unless that would repeat each too often.
LABELLED_SHARE = 0.3
MOST_LABEL_OVERSAMPLING = 6
# Synthetic words take the larger share beside few crops, and half of it beside this many.
REPLAY_SHARES = (0.05, 0.6)
CROPS_FOR_HALF_REPLAY = 400
AVERAGING_STEPS = 4
# The model keeps half of what it learnt from this many crops.
CROPS_FOR_HALF_CHANGE = 150
LEAST_KEPT_CHANGE = 0.3
CROPS_FOR_A_LABEL = 10

Item = TypeVar("Item")


class SelfTraining:
    """Supplies each round's samples: pseudo-labelled crops, labelled ones and synthetic words."""

    def __init__(
        self,
        learner: Learner,
        decoder: LanguageDecoder,
        preprocessing: Preprocessing,
        labelled: Sequence[Sample],
        unlabelled: Sequence[InkImage],
        seed: int,
    ) -> None:
        self._learner, self._decoder = learner, decoder
        self._random = np.random.default_rng(seed)
        self._label_count, self._unlabelled_count = len(labelled), len(unlabelled)
        self._labelled = _endless([self._within_script(sample) for sample in labelled], self._random)
        self._unlabelled = _endless(unlabelled, self._random)
        self._replay = Replay(preprocessing, self._random)
        self._average = WeightAverage(learner.network)
        self._start: Arrays = learner.network.get_weights()
        self._vocabulary: list[str] = []
        self._rounds = 0

    def __len__(self) -> int:
        return self._label_count + self._unlabelled_count

    @property
    def weighted_count(self) -> int:
        """Of its crops, where a labelled one counts as several."""
        return self._unlabelled_count + CROPS_FOR_A_LABEL * self._label_count

    def next_round(self, done: float) -> tuple[list[Sample], int]:
        """Return the samples, and for how many steps they serve. `done` is the share of the training."""
        steps = ROUND_STEPS[min(self._rounds, len(ROUND_STEPS) - 1)]
        size = steps * self._learner.batch_crops
        replayed = round(size * replay_share(len(self)))
        labelled = round((size - replayed) * labelled_share(self._label_count, self._unlabelled_count))
        guessed = size - replayed - labelled
        samples = list(islice(_endless(self._pseudo_labelled(guessed, done), self._random), guessed))
        samples += islice(self._labelled, labelled)
        words = self._replay.words(replayed, *self._alphabets(), self._vocabulary)
        samples += (self._sample(*word) for word in words if set(word[1]).issubset(self._decoder.characters))
        self._rounds += 1
        return samples, steps

    def after_step(self, steps: int) -> None:
        if steps % AVERAGING_STEPS == 0:
            self._average.update()

    def finished(self, weights: Arrays) -> Arrays:
        """Weights between the start's and these, which keep most of what both can read."""
        kept = max(LEAST_KEPT_CHANGE, self.weighted_count / (self.weighted_count + CROPS_FOR_HALF_CHANGE))
        return [start + kept * (learnt - start) for start, learnt in zip(self._start, weights, strict=True)]

    def _within_script(self, sample: Sample) -> Sample:
        """The other scripts sit the crop out, as they did when the starter was trained."""
        characters = self._decoder.characters
        needed = {characters[number - 1] for number in sample.classes}
        script = next((script for script in self._decoder.scripts if needed.issubset(script.characters)), None)
        return replace(sample, ruled_out=_outside(script.characters, characters)) if script else sample

    def _pseudo_labelled(self, wanted: int, done: float) -> list[Sample]:
        count = min(self._unlabelled_count, max(FEWEST_READINGS, math.ceil(wanted / SAMPLES_FOR_EACH_READING)))
        images = list(islice(self._unlabelled, count))
        with self._average.in_use():
            outputs = self._learner.logits_of_ink(images)
        outputs = [replace(logits, alphabet=self._decoder.characters) for logits in outputs]
        self._decoder = adapted_to(self._decoder, outputs)
        readings = in_common_scripts([self._decoder.decode(logits) for logits in outputs])
        share = float(np.interp(done, (0, GROWING_SHARE), CHOSEN_SHARES))
        chosen = choose_pseudo_labels(readings, share)
        self._vocabulary = [word for place in chosen for word in readings[place].text.split()]
        return [self._sample(images[place], readings[place].text) for place in chosen]

    def _sample(self, image: InkImage, text: str) -> Sample:
        return self._within_script(Sample(image, tuple(self._decoder.characters.index(c) + 1 for c in text)))

    def _alphabets(self) -> tuple[Alphabet, Alphabet]:
        """That of the crops' language, and all that may be read in their script."""
        decoder = self._decoder
        script = alphabet_in(decoder.scripts[0].characters)
        return decoder.language.alphabet or ALPHABETS.get(leading_language(decoder) or "", script), script


def in_common_scripts(decoded: Sequence[Decoded]) -> list[Reading]:
    """A reading in a rare script is left empty. It is often a misreading, and learning it would bring more."""
    counts = Counter(found.script.name for found in decoded)
    common = {name for name, count in counts.items() if count >= COMMON_SCRIPT_SHARE * len(decoded)}
    return [Reading(found.text if found.script.name in common else "", found.confidence) for found in decoded]


def choose_pseudo_labels(readings: Sequence[Reading], share: float) -> list[int]:
    """Return the places of about that share of the readings which are good enough to train on, the surest first.

    By confidence alone, short and common words would crowd out the rest, and the model would unlearn long words, rare
    letters, capitals and punctuation.
    """
    usable = (place for place, reading in enumerate(readings) if reading.text)
    ranked = sorted(usable, key=lambda place: -readings[place].confidence)
    by_length = _groups((min(len(readings[place].text), LONG_TEXT_CHARACTERS), place) for place in ranked)
    by_character = _groups((character, place) for place in ranked for character in set(readings[place].text))
    by_text = _groups((readings[place].text, place) for place in ranked)

    def best(groups: list[list[int]], kept: float, least_confidence: float) -> set[int]:
        firsts = (place for group in groups for place in group[: math.ceil(kept * len(group))])
        return {place for place in firsts if readings[place].confidence >= least_confidence}

    chosen = best(by_length, share, LEAST_CONFIDENCE)
    chosen |= best(by_character, CHARACTER_SHARE * share, LEAST_CONFIDENCE_FOR_A_CHARACTER)
    repeats = {place for group in by_text for place in group[math.ceil(REPEAT_FACTOR * math.sqrt(len(group))) :]}
    return [place for place in ranked if place in chosen and place not in repeats]


def _groups(members: Iterable[tuple[Hashable, int]]) -> list[list[int]]:
    groups = defaultdict(list)
    for key, place in members:
        groups[key].append(place)
    return list(groups.values())


class Replay:
    """Synthetic words beside a project's crops, so that the network keeps what those few crops do not show."""

    def __init__(self, preprocessing: Preprocessing, random: np.random.Generator) -> None:
        self._preprocessing, self._random = preprocessing, random
        self._written: list[tuple[InkImage, str]] = []

    def words(
        self, count: int, alphabet: Alphabet, script: Alphabet, vocabulary: Iterable[str]
    ) -> list[tuple[InkImage, str]]:
        """Words of the vocabulary and made-up ones, with every letter, capitals, numbers and punctuation."""
        if not (count and all(any(map(can_draw, letters.small)) for letters in (alphabet, script))):
            return []
        own, made_up = Texts(alphabet, [Counter(vocabulary)]), Texts(script)
        for _ in range(min(max(1, round(FRESH_SHARE * count)), MOST_KEPT_WORDS - len(self._written))):
            text = (made_up if self._random.random() < WHOLE_SCRIPT_SHARE else own).draw(self._random)
            self._written.append((self._preprocessing.apply(render_word(text, self._random)), text))
        return [self._written[place] for place in self._random.integers(len(self._written), size=count)]


def replay_share(crops: int) -> float:
    least, most = REPLAY_SHARES
    return max(least, most * CROPS_FOR_HALF_REPLAY / (CROPS_FOR_HALF_REPLAY + crops))


def labelled_share(labelled: int, unlabelled: int) -> float:
    """Of a round's real crops."""
    natural = labelled / (labelled + unlabelled)
    return max(natural, min(LABELLED_SHARE + (1 - LABELLED_SHARE) * natural, MOST_LABEL_OVERSAMPLING * natural))


@lru_cache(16)
def _outside(script: str, characters: str) -> NDArray[np.bool_]:
    return np.array([False, *(character not in script for character in characters)])


def _endless(items: Sequence[Item], random: np.random.Generator) -> Iterator[Item]:
    """Each item once before any comes again. It ends at once if there are none."""
    while items:
        yield from (items[place] for place in random.permutation(len(items)))
