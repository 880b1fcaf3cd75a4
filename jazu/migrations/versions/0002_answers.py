"""Volunteers, their answers, and the models that check them."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "forgotten",
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("open_crop_ids", sa.ARRAY(sa.BigInteger()), nullable=False),
        sa.Column("standing", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.PrimaryKeyConstraint("token"),
    )
    op.create_table(
        "inbox",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("sender", sa.BigInteger()),
        sa.Column("payload", sa.Text()),
        sa.Column("claimed_by", sa.Integer()),
        sa.Column("attempts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("key"),
    )
    op.create_index("inbox_waiting", "inbox", ["sender", "id"], postgresql_where=sa.text("payload IS NOT NULL"))
    op.create_table(
        "models",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("architecture", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=False),
        sa.Column("training_crops", sa.Integer(), server_default="0", nullable=False),
        sa.Column("validation_cer", sa.Double()),
        sa.Column("proof_labels", sa.Integer(), server_default="0", nullable=False),
        sa.Column("proof_cer", sa.Double(), server_default="1", nullable=False),
        sa.Column("proved_at_labels", sa.Integer(), server_default="0", nullable=False),
        sa.Column("read_up_to", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("chosen_at", sa.DateTime(timezone=True)),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "stale_crops",
        sa.Column("crop_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.PrimaryKeyConstraint("crop_id"),
    )
    op.create_table(
        "telegram_files",
        sa.Column("crop_id", sa.BigInteger(), autoincrement=False, nullable=False),
        sa.Column("file_id", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("crop_id"),
    )
    op.create_table(
        "volunteers",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("name_is_chosen", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("telegram_id", sa.BigInteger()),
        sa.Column("browser_name", sa.Text()),
        sa.Column("language", sa.Text()),
        sa.Column("language_is_chosen", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("standing", sa.Text(), server_default="active", nullable=False),
        sa.Column("forgiven_up_to", sa.BigInteger(), server_default="0", nullable=False),
        sa.Column("wants_notice", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("ran_out_of_work", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("practice_left", sa.Integer(), server_default="0", nullable=False),
        sa.Column("tipped_at_answer", sa.Integer()),
        sa.Column("queue_cursor", sa.Double(), server_default="0", nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.CheckConstraint("standing IN ('active', 'warned', 'paused', 'banned')", name="volunteers_standing"),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("browser_name"),
        sa.UniqueConstraint("telegram_id"),
    )
    op.create_table(
        "daily_scores",
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("volunteer_id", sa.BigInteger(), nullable=False),
        sa.Column("sent", sa.Integer(), server_default="0", nullable=False),
        sa.Column("accepted", sa.Integer(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(["volunteer_id"], ["volunteers.id"]),
        sa.PrimaryKeyConstraint("day", "volunteer_id"),
    )
    op.create_table(
        "model_files",
        sa.Column("model_id", sa.BigInteger(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["model_id"], ["models.id"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("model_id"),
    )
    op.create_table(
        "records",
        sa.Column("volunteer_id", sa.BigInteger(), nullable=False),
        sa.Column("sent", sa.Integer(), server_default="0", nullable=False),
        sa.Column("checked", sa.Integer(), server_default="0", nullable=False),
        sa.Column("wrong", sa.Integer(), server_default="0", nullable=False),
        sa.Column("accepted", sa.Integer(), server_default="0", nullable=False),
        sa.Column("slips", sa.Integer(), server_default="0", nullable=False),
        sa.Column("junk", sa.Integer(), server_default="0", nullable=False),
        sa.Column("small_starts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("capital_starts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("special_typed", sa.Integer(), server_default="0", nullable=False),
        sa.Column("special_missed", sa.Integer(), server_default="0", nullable=False),
        sa.Column("compared", sa.Integer(), server_default="0", nullable=False),
        sa.Column("similarity_sum", sa.Double(), server_default="0", nullable=False),
        sa.ForeignKeyConstraint(["volunteer_id"], ["volunteers.id"]),
        sa.PrimaryKeyConstraint("volunteer_id"),
    )
    op.create_table(
        "shown_photos",
        sa.Column("volunteer_id", sa.BigInteger(), nullable=False),
        sa.Column("message_id", sa.BigInteger(), nullable=False),
        sa.Column("crop_id", sa.BigInteger(), nullable=False),
        sa.Column("is_control", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.ForeignKeyConstraint(["volunteer_id"], ["volunteers.id"]),
        sa.PrimaryKeyConstraint("volunteer_id", "message_id"),
    )
    op.create_table(
        "answers",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("crop_id", sa.BigInteger(), nullable=False),
        sa.Column("volunteer_id", sa.BigInteger(), nullable=False),
        sa.Column("raw_text", sa.Text()),
        sa.Column("text", sa.Text()),
        sa.Column("reason", sa.Text()),
        sa.Column("is_control", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("independent", sa.Boolean(), server_default="true", nullable=False),
        sa.Column("case_is_sure", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("message_id", sa.BigInteger()),
        sa.Column("model_id", sa.BigInteger()),
        sa.Column("reading", sa.Text()),
        sa.Column("similarity", sa.Double()),
        sa.Column("marks", sa.Integer(), server_default="0", nullable=False),
        sa.Column("withdrawn_at", sa.DateTime(timezone=True)),
        sa.Column("day", sa.Date(), server_default=sa.text("CURRENT_DATE"), nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.ForeignKeyConstraint(["crop_id"], ["crops.id"]),
        sa.ForeignKeyConstraint(["model_id"], ["models.id"]),
        sa.ForeignKeyConstraint(["volunteer_id"], ["volunteers.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index(
        "answers_by_message",
        "answers",
        ["volunteer_id", "message_id"],
        postgresql_where=sa.text("message_id IS NOT NULL"),
    )
    op.create_index("answers_by_volunteer", "answers", ["volunteer_id", "id"])
    op.create_index(
        "answers_one_live",
        "answers",
        ["crop_id", "volunteer_id"],
        unique=True,
        postgresql_where=sa.text("withdrawn_at IS NULL"),
    )
    op.create_index("answers_to_controls", "answers", ["volunteer_id", "id"], postgresql_where=sa.text("is_control"))
    op.create_index(op.f("ix_answers_crop_id"), "answers", ["crop_id"])
    op.create_table(
        "assignments",
        sa.Column("volunteer_id", sa.BigInteger(), nullable=False),
        sa.Column("is_next", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("crop_id", sa.BigInteger(), nullable=False),
        sa.Column("is_control", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
        sa.Column("shown_in_message", sa.BigInteger()),
        sa.ForeignKeyConstraint(["crop_id"], ["crops.id"]),
        sa.ForeignKeyConstraint(["volunteer_id"], ["volunteers.id"]),
        sa.PrimaryKeyConstraint("volunteer_id", "is_next"),
    )
    op.create_index(op.f("ix_assignments_crop_id"), "assignments", ["crop_id"])
    op.create_table(
        "decisions",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("crop_id", sa.BigInteger(), nullable=False),
        sa.Column("label", sa.Text()),
        sa.Column("audited_label", sa.Text()),
        sa.Column("undone_at", sa.DateTime(timezone=True)),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.ForeignKeyConstraint(["crop_id"], ["crops.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index(op.f("ix_decisions_crop_id"), "decisions", ["crop_id"])
    op.create_table(
        "skips",
        sa.Column("crop_id", sa.BigInteger(), nullable=False),
        sa.Column("volunteer_id", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(["crop_id"], ["crops.id"], ondelete="CASCADE"),
        sa.ForeignKeyConstraint(["volunteer_id"], ["volunteers.id"]),
        sa.PrimaryKeyConstraint("crop_id", "volunteer_id"),
    )
