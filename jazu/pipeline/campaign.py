"""One project's database, with the rules and the model that are in force."""

import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from datetime import timedelta
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import Connection, Engine

from jazu.core.actors import VISITOR, Action, Actor, Maintainer, NotAllowed, may
from jazu.core.choices import Choices
from jazu.core.consensus.rules import Policy, Rules
from jazu.core.tasks.task import LeaseTerms, lease_terms
from jazu.core.volunteers.volunteer import Volunteer
from jazu.store import models
from jazu.store.models import StoredModel
from jazu.store.settings import fixed_elsewhere, setting, stored_choices
from jazu.store.volunteers.crowd import stored_crowd
from jazu.store.volunteers.volunteers import lock_standing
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

    @contextmanager
    def read(self, *, snapshot: bool = False) -> Iterator[Connection]:
        """The one way to read. PostgreSQL refuses any write in it. With `snapshot`, all its queries see one moment."""
        with self.engine.connect() as connection:
            if snapshot:
                connection.execution_options(isolation_level="REPEATABLE READ")
            yield connection.execution_options(postgresql_readonly=True)

    @contextmanager
    def write(self, actor: Actor, action: Action, *, durable: bool = True) -> Iterator[Connection]:
        """The one way to change anything: a transaction, for an actor who may do that now. Raises NotAllowed.

        To avoid deadlocks, locks are taken in this order: the volunteer who acts, which happens here; a page; its
        crops; and then records by volunteer id. Where a loss in a crash does no harm, `durable` spares the wait for
        the disk.
        """
        with self.engine.begin() as connection:
            self._check(connection, actor, action)
            if not durable:
                connection.exec_driver_sql("SET LOCAL synchronous_commit = off")
            yield connection

    def _check(self, connection: Connection, actor: Actor, action: Action) -> None:
        if isinstance(actor, Volunteer):  # A ban may have come since they were loaded.
            standing = lock_standing(connection, actor.id)
            actor = replace(actor, standing=standing) if standing else VISITOR
        is_listed = isinstance(actor, Maintainer) and actor.telegram_id is not None
        if not may(actor, action, self.maintainers(connection) if is_listed else ()):
            raise NotAllowed(actor, action)

    def fixed_anywhere(self, connection: Connection) -> dict[str, Fixed]:
        """By the settings of this process, or of the bot or the trainer where they run apart."""
        return {name: Fixed(*how) for name, how in fixed_elsewhere(connection).items()} | self.fixed

    def maintainers(self, connection: Connection) -> list[int]:
        """Their Telegram ids at this very moment."""
        return with_fixed(stored_choices(connection), self.fixed_anywhere(connection)).admins

    @cached_property
    def training_pages(self) -> "TrainingPages":
        from jazu.pipeline.publishing.splits import TrainingPages

        return TrainingPages()

    @property
    def choices(self) -> Choices:
        if time.monotonic() >= self._choices_expire:
            with self.read() as connection:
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
            with self.read() as connection:
                policy = Policy(setting(connection, "policy") or Policy.DOUBLE)
                self._rules = Rules(stored_alphabet(connection), policy, stored_crowd(connection))
            if policy is Policy.ASSISTED:
                self.training_pages.refresh(self)
        return self._rules

    @property
    def alphabet(self) -> Alphabet:
        return self.rules.alphabet

    @property
    def chosen_alphabet(self) -> Alphabet | None:
        """None if the project never named one, so that any script may be read."""
        with self.read() as connection:
            return chosen_alphabet_in(connection)

    @property
    def lease_terms(self) -> LeaseTerms:
        return lease_terms(self.rules.policy, self._lease)

    @property
    def model(self) -> ModelInUse | None:
        with self._loading:
            if time.monotonic() >= self._model_expires:
                with self.read() as connection:
                    stored = models.model_in_use(connection)
                    self._model = ModelInUse(stored, self._reader_of(connection, stored)) if stored else None
                self._model_expires = time.monotonic() + self.refresh_seconds
            return self._model

    def _reader_of(self, connection: Connection, stored: StoredModel) -> "Reader":
        from jazu.recognizer.language.scripts import Language

        # After a restore, the same id may be another model's.
        is_same = self._model and (self._model.stored.id, self._model.stored.created_at) == (
            stored.id,
            stored.created_at,
        )
        kept = self._model.reader if self._model and is_same else None
        reader, language = kept or load_reader(connection, stored.id), Language(chosen_alphabet_in(connection))
        return reader if reader.text_decoder.language == language else reader.in_language(language)

    def refresh(self) -> None:
        self._rules_expire = self._model_expires = self._choices_expire = 0.0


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
