"""One project's database, with the rules and the model that are in force."""

import threading
import time
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, fields, replace
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Connection, Engine

from jazu.core.choices import Choices
from jazu.core.consensus.rules import Policy, Rules
from jazu.core.tasks.task import LeaseTerms, lease_terms
from jazu.store import models
from jazu.store.models import StoredModel
from jazu.store.postgres.trips import quick_connection
from jazu.store.settings import setting, store_setting, stored_choices
from jazu.store.volunteers.crowd import stored_crowd
from jazu.text.alphabets import ALPHABETS, DEFAULT_ALPHABET, Alphabet, alphabet_of

# `jazu status` needs none of these, and they are slow to import.
if TYPE_CHECKING:
    from jazu.pipeline.publishing.splits import TrainingPages
    from jazu.recognizer.reader import Reader

REFRESH_SECONDS = 2.0  # how soon a change made by another process takes effect
KEEP_ALL = "keep all"  # the setting's name in the database
DEFAULT_LEASE = timedelta(minutes=10)


@dataclass(frozen=True)
class ModelInUse:
    stored: StoredModel
    reader: "Reader"


@dataclass(frozen=True)
class BackupPlan:
    folder: Path
    kept: int


class Fixed(NamedTuple):
    """A setting that the console cannot change."""

    value: Any
    source: str  # the variable or the file that sets it


class Campaign:
    def __init__(
        self,
        engine: Engine,
        lease: timedelta = DEFAULT_LEASE,
        refresh_seconds: float = REFRESH_SECONDS,
        fixed: Mapping[str, Fixed] | None = None,
        backups: BackupPlan | None = None,
    ) -> None:
        self.engine = engine
        self.backups = backups
        self.next_sweep = 0.0  # of the leases that have run out
        self.fixed = dict(fixed or {})
        self._choices = Choices()
        self._lease = lease
        self.refresh_seconds = refresh_seconds
        self._rules: Rules | None = None
        self._model: ModelInUse | None = None
        self._rules_expire = self._model_expires = self._choices_expire = 0.0
        self._loading = threading.Lock()

    @cached_property
    def training_pages(self) -> "TrainingPages":
        from jazu.pipeline.publishing.splits import TrainingPages

        return TrainingPages()

    @property
    def choices(self) -> Choices:
        if time.monotonic() >= self._choices_expire:
            with self.engine.connect() as connection:
                self._choices = with_fixed(stored_choices(connection), self.fixed)
            self._choices_expire = time.monotonic() + self.refresh_seconds
        return self._choices

    @property
    def last_choices(self) -> Choices:
        """For when the database is away."""
        return self._choices

    @property
    def fresh_choices(self) -> Choices | None:
        """None if they would have to be read from the database."""
        return self._choices if time.monotonic() < self._choices_expire else None

    @property
    def rules(self) -> Rules:
        """Ask for this, `lease_terms` and `model` outside a transaction: they may need a connection of their own."""
        if self._rules is None or time.monotonic() >= self._rules_expire:
            self._rules_expire = time.monotonic() + self.refresh_seconds
            with self.engine.connect() as connection:
                policy = Policy(setting(connection, "policy") or Policy.DOUBLE)
                self._rules = Rules(stored_alphabet(connection), policy, stored_crowd(connection))
            if policy is Policy.ASSISTED:
                self.training_pages.refresh(self.engine)
        return self._rules

    @property
    def alphabet(self) -> Alphabet:
        return self.rules.alphabet

    @property
    def chosen_alphabet(self) -> Alphabet | None:
        """None if the project never named one, so that any script may be read."""
        with self.engine.connect() as connection:
            return chosen_alphabet_in(connection)

    @property
    def lease_terms(self) -> LeaseTerms:
        return lease_terms(self.rules.policy, self._lease)

    @property
    def model(self) -> ModelInUse | None:
        with self._loading:
            if time.monotonic() >= self._model_expires:
                with self.engine.connect() as connection:
                    stored = models.model_in_use(connection)
                    self._model = ModelInUse(stored, self._reader_of(connection, stored)) if stored else None
                self._model_expires = time.monotonic() + self.refresh_seconds
            return self._model

    def _reader_of(self, connection: Connection, stored: StoredModel) -> "Reader":
        from jazu.recognizer.language.scripts import Language

        kept = self._model.reader if self._model and self._model.stored.id == stored.id else None
        reader, language = kept or load_reader(connection, stored.id), Language(chosen_alphabet_in(connection))
        return reader if reader.text_decoder.language == language else reader.in_language(language)

    def reading(self) -> AbstractContextManager[Connection]:
        """A connection for short queries."""
        return quick_connection(self.engine)

    def refresh(self) -> None:
        self._rules_expire = self._model_expires = self._choices_expire = 0.0

    def set_alphabet(self, alphabet: Alphabet) -> None:
        with self.engine.begin() as connection:
            store_setting(connection, "alphabet", alphabet.small)
        self.refresh()

    def set_keep_all(self, keep_all: bool) -> None:
        """For the workers that cut uploads."""
        with self.engine.begin() as connection:
            store_setting(connection, KEEP_ALL, str(keep_all).lower())


def with_fixed(choices: Choices, fixed: Mapping[str, Fixed]) -> Choices:
    return replace(choices, **{field.name: fixed[field.name].value for field in fields(Choices) if field.name in fixed})


def stored_alphabet(connection: Connection) -> Alphabet:
    return chosen_alphabet_in(connection) or ALPHABETS[DEFAULT_ALPHABET]


def chosen_alphabet_in(connection: Connection) -> Alphabet | None:
    return alphabet_of(letters) if (letters := setting(connection, "alphabet")) else None


def load_reader(connection: Connection, model_id: int) -> "Reader":
    from jazu.recognizer.model_file import ModelFile
    from jazu.recognizer.reader import Reader

    name = f"model {model_id}"
    return Reader(ModelFile.from_bytes(models.model_bytes(connection, model_id), name), name)
