"""The schema. A change here needs a new migration."""

from typing import Any

from sqlalchemy import (
    ARRAY,
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Date,
    DateTime,
    Double,
    ForeignKey,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    func,
    literal_column,
    text,
)
from sqlalchemy.dialects.postgresql import JSONB

from jazu.core.volunteers.reputation import Record

metadata = MetaData()

WANTED = "answers_wanted > 0 AND NOT paused"
IN_QUEUE = f"{WANTED} AND full_until IS NULL"
UNREAD = "reading IS NULL AND page_id IS NOT NULL AND status IN ('pending', 'review')"
HAS_TEXT = "page_id IS NOT NULL AND status IN ('accepted', 'pending', 'review')"
WORDS_TO_FIND = "jazu_words(COALESCE(label, reading))"
TO_REPAIR = """page_id IS NOT NULL AND NOT repair_tried AND NOT by_older_rules AND (
    status = 'accepted' AND (strpos(label, ' ') > 0 OR origin = 'join') OR status = 'rejected' AND cut_reported)"""


def _id() -> Column[Any]:
    return Column("id", BigInteger, Identity(), primary_key=True)


def _moment(name: str) -> Column[Any]:
    return Column(name, DateTime(timezone=True))


def _created_at() -> Column[Any]:
    return Column("created_at", DateTime(timezone=True), nullable=False, server_default=func.now())


def _count(name: str) -> Column[Any]:
    return Column(name, Integer, nullable=False, server_default="0")


def _flag(name: str, default: str = "false") -> Column[Any]:
    return Column(name, Boolean, nullable=False, server_default=default)


def _index(name: str, *columns: Any, where: str, unique: bool = False) -> Index:
    return Index(name, *columns, postgresql_where=text(where), unique=unique)


def _bytes_of(name: str, key: str, target: str, column: str) -> Table:
    owner: Column[Any] = Column(key, ForeignKey(target, ondelete="CASCADE"), primary_key=True)
    return Table(name, metadata, owner, Column(column, LargeBinary, nullable=False))


documents = Table(
    "documents",
    metadata,
    _id(),
    Column("path", Text, nullable=False),
    Column("file_hash", Text, nullable=False, unique=True),
    Column("writer", Text),
    Column("name", Text),  # null for the file's own
    Column("position", BigInteger),  # null for the id
    _flag("paused"),
    _created_at(),
)

pages = Table(
    "pages",
    metadata,
    _id(),
    Column("document_id", ForeignKey("documents.id"), nullable=False),
    Column("number", Integer, nullable=False),
    Column("content_hash", Text, nullable=False, unique=True),
    Column("width", Integer, nullable=False),
    Column("height", Integer, nullable=False),
    Column("left_out", JSONB, nullable=False),
    Column("set_aside", JSONB, nullable=False, server_default="[]"),  # boxes
    Column("new_regions", JSONB(none_as_null=True)),  # of `left_out`, those that its crops may still show
    _flag("held"),
    _count("crop_count"),
    _count("cut_reports"),
    _created_at(),
    UniqueConstraint("document_id", "number"),
    _index("pages_with_new_regions", "id", where="new_regions IS NOT NULL"),
)

page_splits = Table(
    "page_splits",
    metadata,
    Column("plan", Text, primary_key=True),
    Column("page_id", ForeignKey("pages.id"), primary_key=True),
    Column("split", Text, nullable=False),
)

crops = Table(
    "crops",
    metadata,
    _id(),
    # The next four are null for a crop that came ready cut, and the three after them are for such crops alone.
    Column("page_id", ForeignKey("pages.id"), index=True),
    Column("line_number", Integer),
    Column("box", ARRAY(Integer)),
    Column("replaces", ARRAY(BigInteger)),
    Column("given_label", Text),
    Column("given_split", Text),
    Column("writer", Text),
    Column("width", Integer, nullable=False),
    Column("height", Integer, nullable=False),
    Column("fingerprint", Text, nullable=False, index=True),
    Column("random_rank", Double, nullable=False, server_default=func.random()),
    Column("evidence", JSONB(none_as_null=True)),
    Column("doubt", Double),
    Column("reading", Text),  # the model's, of a crop on a page
    _flag("is_left_out"),  # it is replaced, and its answers are in no export
    # The verdict.
    Column("status", Text, nullable=False),
    Column("rule", Text, nullable=False),
    Column("label", Text),
    Column("confidence", Double),
    _count("readers"),  # the volunteers who answered, under the name that exports give them
    _flag("by_model"),
    _flag("by_maintainer"),
    _flag("is_control"),
    _flag("model_decided"),
    _flag("by_older_rules"),
    # See core/pages/repairs.py.
    Column("origin", Text),
    _flag("cut_reported"),
    _flag("repair_tried"),
    _moment("decided_at"),
    _created_at(),
    CheckConstraint("status IN ('pending', 'accepted', 'review', 'rejected', 'replaced')", name="crops_status"),
    CheckConstraint("(status = 'accepted') = (label IS NOT NULL)", name="crops_label"),
    CheckConstraint("given_split IN ('train', 'val', 'test')", name="crops_split"),
    _index("crops_unread", "id", where=UNREAD),
    Index(
        "crops_by_words",
        literal_column(WORDS_TO_FIND),
        postgresql_using="gin",
        postgresql_where=text(HAS_TEXT),
        postgresql_with={"gin_pending_list_limit": 256},
    ),
    _index("crops_in_review", "id", where="status = 'review'"),
    _index("crops_by_older_rules", "id", where="by_older_rules"),
    _index("crops_rejected", "random_rank", where="status = 'rejected'"),
    _index("crops_sampled", "status", where="origin = 'sample'"),
    _index("crops_to_repair", "id", where=TO_REPAIR),
    _index("crops_by_random_rank", "random_rank", where="label IS NOT NULL"),
    _index("crops_by_date", "decided_at", where="label IS NOT NULL"),
    _index("crops_by_doubt", "doubt", where="label IS NOT NULL AND doubt IS NOT NULL"),
    Index(
        "crops_by_label",
        literal_column('"left"(label, 100)').label("beginning"),
        postgresql_ops={"beginning": "text_pattern_ops"},
        postgresql_where=text("label IS NOT NULL"),
    ),
    _index("crops_imported_once", "fingerprint", where="page_id IS NULL", unique=True),
)

volunteers = Table(
    "volunteers",
    metadata,
    _id(),
    Column("name", Text, nullable=False),
    _flag("name_is_chosen"),
    Column("telegram_id", BigInteger, unique=True),
    Column("browser_name", Text, unique=True),
    Column("language", Text),
    _flag("language_is_chosen"),
    Column("standing", Text, nullable=False, server_default="active"),
    Column("standing_set_by", Text),  # the maintainer who last banned them, or lifted that
    Column("forgiven_up_to", BigInteger, nullable=False, server_default="0"),  # an answer's id
    _flag("wants_notice"),
    _flag("ran_out_of_work"),
    _flag("waits_for_leases"),  # others held the last crops, so they are told once if one comes free
    _count("practice_left"),
    Column("tipped_at_answer", Integer),
    # Each started crop before this position is one that the volunteer has seen.
    Column("queue_cursor", Double, nullable=False, server_default="0"),
    # Shared by the names of one browser, and by somebody who was forgotten and came back: the id of the first.
    Column("person", BigInteger),
    _created_at(),
    _index("volunteers_by_person", "person", where="person IS NOT NULL"),
    CheckConstraint("standing IN ('active', 'warned', 'paused', 'banned')", name="volunteers_standing"),
)

# Keeps somebody who was forgotten and comes back from being their own second volunteer, or shedding a ban.
forgotten = Table(
    "forgotten",
    metadata,
    Column("token", Text, primary_key=True),
    Column("open_crop_ids", ARRAY(BigInteger), nullable=False),  # only in rows from release 0.1.0
    Column("standing", Text, nullable=False),
    Column("person", BigInteger),
    _created_at(),
)

# The crops that want answers, or will once they are released. A row changes only while its crop is locked.
queue = Table(
    "queue",
    metadata,
    Column("crop_id", ForeignKey("crops.id", ondelete="CASCADE"), primary_key=True),
    _count("answers_wanted"),  # 0 while it is held
    _flag("paused"),  # as its document is
    # See core/tasks/task.py for untouched crops. Started ones go first in, first out.
    _flag("started"),
    Column("position", Double, nullable=False),
    _flag("wants_layout"),
    # Until then enough people hold it. Leaving it out of the indexes keeps a search from stepping over thousands.
    _moment("full_until"),
    _index("queue_untouched", "position", where=f"{IN_QUEUE} AND NOT started"),
    _index("queue_started", "position", where=f"{IN_QUEUE} AND started"),
    _index("queue_full", "full_until", where="full_until IS NOT NULL"),
)

# A volunteer's tasks come in the order of their ids. One with no item left is dropped when they take another.
tasks = Table(
    "tasks",
    metadata,
    _id(),
    Column("volunteer_id", ForeignKey("volunteers.id"), nullable=False, index=True),
    Column("kind", Text, nullable=False),
    Column("expires_at", DateTime(timezone=True), nullable=False),
    Column("shown_in_message", BigInteger),
    _created_at(),
)

task_items = Table(
    "task_items",
    metadata,
    Column("task_id", ForeignKey("tasks.id", ondelete="CASCADE"), primary_key=True),
    Column("crop_id", ForeignKey("crops.id"), primary_key=True, index=True),
    _flag("is_control"),
)

# What the bot has read out from a volunteer's photos after showing them the crop: see `hints_in`.
hints = Table(
    "hints",
    metadata,
    Column("volunteer_id", ForeignKey("volunteers.id"), primary_key=True),
    Column("crop_id", ForeignKey("crops.id", ondelete="CASCADE"), primary_key=True, index=True),
    Column("checksums", ARRAY(Integer), nullable=False),
    _created_at(),
)

skips = Table(
    "skips",
    metadata,
    Column("crop_id", ForeignKey("crops.id", ondelete="CASCADE"), primary_key=True),
    Column("volunteer_id", ForeignKey("volunteers.id"), primary_key=True),
)

models = Table(
    "models",
    metadata,
    _id(),
    Column("architecture", Text, nullable=False),
    Column("origin", Text, nullable=False),
    _count("training_crops"),
    Column("validation_cer", Double),
    _count("proof_labels"),
    Column("proof_cer", Double, nullable=False, server_default="1"),
    _count("proved_at_labels"),
    Column("read_up_to", BigInteger, nullable=False, server_default="0"),  # a crop's id
    _moment("chosen_at"),  # the model chosen last is the one in use
    _created_at(),
    _count("unlabelled_crops"),
    # See core/models/label_free_check.py.
    Column("wordlike_share", Double),
    Column("refusal", Text),
    Column("trust", Double),  # null until it is measured
)

answers = Table(
    "answers",
    metadata,
    _id(),
    Column("crop_id", ForeignKey("crops.id"), nullable=False, index=True),
    Column("volunteer_id", ForeignKey("volunteers.id"), nullable=False),
    Column("raw_text", Text),  # null for "this is no word"
    Column("text", Text),
    Column("reason", Text),
    _flag("is_control"),
    _flag("independent", "true"),
    _flag("case_is_sure"),
    _flag("seems_plain"),
    _flag("is_tapped"),
    Column("message_id", BigInteger),
    # What the model in use made of the crop when the answer came.
    Column("model_id", ForeignKey("models.id")),
    Column("reading", Text),
    Column("similarity", Double),
    _count("marks"),  # what the answer now adds to its volunteer's record
    _moment("withdrawn_at"),
    Column("day", Date, nullable=False, server_default=func.current_date()),
    _created_at(),
    Index("answers_by_volunteer", "volunteer_id", "id"),
    _index("answers_one_live", "crop_id", "volunteer_id", where="withdrawn_at IS NULL", unique=True),
    _index("answers_to_controls", "volunteer_id", "id", where="is_control"),
    _index("answers_by_message", "volunteer_id", "message_id", where="message_id IS NOT NULL"),
)

decisions = Table(
    "decisions",
    metadata,
    _id(),
    Column("crop_id", ForeignKey("crops.id"), nullable=False, index=True),
    Column("label", Text),  # null rejects the crop
    Column("audited_label", Text),  # what the label was, if the crop came up in the audit
    Column("made_by", Text),  # a maintainer's name; null from earlier releases
    _moment("undone_at"),
    Column("undone_by", Text),
    _created_at(),
)

# Crops whose verdicts must be worked out again, after a ban or a change of policy.
stale_crops = Table("stale_crops", metadata, Column("crop_id", BigInteger, primary_key=True, autoincrement=False))

records = Table(
    "records",
    metadata,
    Column("volunteer_id", ForeignKey("volunteers.id"), primary_key=True),
    *map(_count, Record._fields),
    _count("compared"),
    Column("similarity_sum", Double, nullable=False, server_default="0"),
)

daily_scores = Table(
    "daily_scores",
    metadata,
    Column("day", Date, primary_key=True),
    Column("volunteer_id", ForeignKey("volunteers.id"), primary_key=True),
    _count("sent"),
    _count("accepted"),
)

# Triggers on `crops` append changes here, so that counting is quick and no row is fought over.
tallies = Table(
    "tallies",
    metadata,
    Column("kind", Text, nullable=False),
    Column("key", Text, nullable=False),
    Column("change", BigInteger, nullable=False),
)

uploads = Table(
    "uploads",
    metadata,
    _id(),
    Column("name", Text, nullable=False),
    Column("state", Text, nullable=False, server_default="waiting"),
    Column("problem", Text),
    _count("attempts"),
    _count("new_pages"),
    Column("left_out", JSONB, nullable=False),
    _flag("hold"),
    _created_at(),
)

page_images = _bytes_of("page_images", "page_id", "pages.id", "jpeg")
crop_images = _bytes_of("crop_images", "crop_id", "crops.id", "jpeg")
model_files = _bytes_of("model_files", "model_id", "models.id", "data")
upload_files = _bytes_of("upload_files", "upload_id", "uploads.id", "data")

inbox = Table(
    "inbox",
    metadata,
    _id(),
    Column("key", Text, nullable=False, unique=True),
    # Both are erased once the update is handled.
    Column("sender", BigInteger),
    Column("payload", Text),
    Column("claimed_by", Integer),
    _count("attempts"),
    _created_at(),
    _index("inbox_waiting", "sender", "id", where="payload IS NOT NULL"),
)

shown_photos = Table(
    "shown_photos",
    metadata,
    Column("volunteer_id", ForeignKey("volunteers.id"), primary_key=True),
    Column("message_id", BigInteger, primary_key=True),
    Column("crop_id", BigInteger, nullable=False),
    _flag("is_control"),
    _created_at(),
)

telegram_files = Table(
    "telegram_files",
    metadata,
    Column("crop_id", BigInteger, primary_key=True, autoincrement=False),
    Column("file_id", Text, nullable=False),
)

settings = Table("settings", metadata, Column("name", Text, primary_key=True), Column("value", Text, nullable=False))

wordings = Table(
    "wordings",
    metadata,
    Column("language", Text, primary_key=True),
    Column("key", Text, primary_key=True),
    Column("text", Text, nullable=False),
)

# At most one row, which no backup holds.
bot_token = Table("bot_token", metadata, Column("token", Text, primary_key=True))

# The last three describe what is running, and are in no backup either.
parts = Table(
    "parts",
    metadata,
    Column("id", Text, primary_key=True),
    Column("kind", Text, nullable=False),
    Column("host", Text, nullable=False),
    _flag("is_down"),
    Column("error", Text),
    _moment("failed_at"),
    Column("seen_at", DateTime(timezone=True), nullable=False),
    _created_at(),
)

# The troubles that maintainers have been told of.
alerts = Table(
    "alerts",
    metadata,
    Column("subject", Text, primary_key=True),
    Column("seen_at", DateTime(timezone=True), nullable=False),
)

# When the bot may next send anything (key 0), and to each chat (by a hash of its id).
send_turns = Table(
    "send_turns",
    metadata,
    Column("key", BigInteger, primary_key=True, autoincrement=False),
    Column("free_at", Double, nullable=False),
)


imports = Table(
    "imports",
    metadata,
    _id(),
    Column("dataset", Text, nullable=False),  # its absolute path; empty for all that release 0.1.0 imported
    _created_at(),
)

# What each import said about a crop. The newest stands, so taking one back brings back the one before.
imported_labels = Table(
    "imported_labels",
    metadata,
    Column("crop_id", ForeignKey("crops.id", ondelete="CASCADE"), primary_key=True),
    Column("import_id", ForeignKey("imports.id"), primary_key=True, index=True),
    Column("given", JSONB, nullable=False),  # the fields of ImportedLabel
    Column("made_crop", Boolean, nullable=False),  # an import brought the crop, and not only its label
)

# The splits that exports have shown. They go by content, so they outlast a document that is deleted and added again.
published_splits = Table(
    "published_splits",
    metadata,
    Column("plan", Text, primary_key=True),
    Column("content", Text, primary_key=True),  # a page's content hash, or the fingerprint of a crop that has no page
    Column("split", Text, nullable=False),
)
