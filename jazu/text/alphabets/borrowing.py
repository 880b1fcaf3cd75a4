"""An alphabet that a user gives as bare letters borrows what the built-in ones know of those letters."""

from collections.abc import Sequence
from dataclasses import replace

from jazu.text.alphabets.alphabet import Alphabet


def borrowed_alphabet(small: str, built_in: Sequence[Alphabet]) -> Alphabet:
    letters = Alphabet(small, _capitals(small, built_in))
    # One that lends only with a certain letter is the closer relative, so it comes last and overrides the others.
    lenders = sorted(
        (known for known in built_in if known.lends_only_with in small), key=lambda known: bool(known.lends_only_with)
    )
    return replace(
        letters,
        vowels="".join(letter for letter in small if any(letter in known.vowels for known in built_in)),
        practice_words=_practice_words(letters, built_in),
        look_alikes={
            foreign: own
            for known in built_in
            for foreign, own in known.look_alikes.items()
            if own in letters.small + letters.capital
        },
        typed_without_layout={
            letter: typed
            for known in lenders
            for letter, typed in known.typed_without_layout.items()
            if letter in small
        },
        apostrophes=tuple(rule for known in lenders for rule in known.apostrophes),
        respellings=tuple(rule for known in lenders for rule in known.respellings),
        already_respelt="|".join(known.already_respelt for known in lenders if known.already_respelt),
    )


def _capitals(small: str, built_in: Sequence[Alphabet]) -> str:
    """Unicode's capitals, unless a built-in alphabet pairs letters otherwise and all of those letters are here."""
    capitals = {letter: letter.upper() if len(letter.upper()) == 1 else letter for letter in small}
    for known in built_in:
        pairs = zip(known.small, known.capital, strict=True)
        unusual = {letter: capital for letter, capital in pairs if capital.lower() != letter}
        if set(unusual) <= set(small):
            capitals |= unusual
    return "".join(capitals[letter] for letter in small)


def _practice_words(letters: Alphabet, built_in: Sequence[Alphabet]) -> tuple[str, ...]:
    """Those of the largest built-in alphabet whose words these letters can spell, if any."""
    required = [known for known in built_in if set(known.practice_required_with) & set(letters.small)]
    largest_first = sorted(required or built_in, key=lambda known: -len(known.small))
    choices = (known.practice_words for known in largest_first if known.practice_words)
    return next((words for words in choices if letters.can_spell("".join(words))), ())
