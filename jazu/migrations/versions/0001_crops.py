"""Pages, their crops and the counts of both."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects import postgresql

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "documents",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("path", sa.Text(), nullable=False),
        sa.Column("file_hash", sa.Text(), nullable=False),
        sa.Column("writer", sa.Text()),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("file_hash"),
    )
    op.create_table(
        "settings",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("value", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("name"),
    )
    op.create_table(
        "tallies",
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("change", sa.BigInteger(), nullable=False),
    )
    op.create_table(
        "uploads",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("state", sa.Text(), server_default="waiting", nullable=False),
        sa.Column("problem", sa.Text()),
        sa.Column("attempts", sa.Integer(), server_default="0", nullable=False),
        sa.Column("new_pages", sa.Integer(), server_default="0", nullable=False),
        sa.Column("left_out", postgresql.JSONB(), nullable=False),
        sa.Column("hold", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_table(
        "pages",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("document_id", sa.BigInteger(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("content_hash", sa.Text(), nullable=False),
        sa.Column("width", sa.Integer(), nullable=False),
        sa.Column("height", sa.Integer(), nullable=False),
        sa.Column("left_out", postgresql.JSONB(), nullable=False),
        sa.Column("held", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("crop_count", sa.Integer(), server_default="0", nullable=False),
        sa.Column("cut_reports", sa.Integer(), server_default="0", nullable=False),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.ForeignKeyConstraint(["document_id"], ["documents.id"]),
        sa.PrimaryKeyConstraint("id"),
        sa.UniqueConstraint("content_hash"),
        sa.UniqueConstraint("document_id", "number"),
    )
    op.create_table(
        "upload_files",
        sa.Column("upload_id", sa.BigInteger(), nullable=False),
        sa.Column("data", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("upload_id"),
    )
    op.create_table(
        "crops",
        sa.Column("id", sa.BigInteger(), sa.Identity(), nullable=False),
        sa.Column("page_id", sa.BigInteger()),
        sa.Column("line_number", sa.Integer()),
        sa.Column("box", sa.ARRAY(sa.Integer())),
        sa.Column("replaces", sa.ARRAY(sa.BigInteger())),
        sa.Column("given_label", sa.Text()),
        sa.Column("given_split", sa.Text()),
        sa.Column("writer", sa.Text()),
        sa.Column("width", sa.Integer(), nullable=False),
        sa.Column("height", sa.Integer(), nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("lot", sa.Double(), server_default=sa.text("random()"), nullable=False),
        sa.Column(
            "evidence",
            postgresql.JSONB(
                none_as_null=True,
            ),
        ),
        sa.Column("doubt", sa.Double()),
        sa.Column("started", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("queue_position", sa.Double(), server_default="0", nullable=False),
        sa.Column("readers_wanted", sa.Integer(), server_default="0", nullable=False),
        sa.Column("status", sa.Text(), nullable=False),
        sa.Column("rule", sa.Text(), nullable=False),
        sa.Column("label", sa.Text()),
        sa.Column("confidence", sa.Double()),
        sa.Column("readers", sa.Integer(), server_default="0", nullable=False),
        sa.Column("by_model", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("by_maintainer", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("is_control", sa.Boolean(), server_default="false", nullable=False),
        sa.Column("decided_at", sa.DateTime(timezone=True)),
        sa.Column("created_at", sa.DateTime(timezone=True), server_default=sa.text("now()"), nullable=False),
        sa.CheckConstraint("(status = 'accepted') = (label IS NOT NULL)", name="crops_label"),
        sa.CheckConstraint("given_split IN ('train', 'val', 'test')", name="crops_split"),
        sa.CheckConstraint("status IN ('pending', 'accepted', 'review', 'rejected', 'replaced')", name="crops_status"),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"]),
        sa.PrimaryKeyConstraint("id"),
    )
    op.create_index("crops_by_date", "crops", ["decided_at"], postgresql_where=sa.text("label IS NOT NULL"))
    op.create_index(
        "crops_by_doubt", "crops", ["doubt"], postgresql_where=sa.text("label IS NOT NULL AND doubt IS NOT NULL")
    )
    op.create_index(
        "crops_by_label",
        "crops",
        [sa.literal_column('"left"(label, 100) text_pattern_ops')],
        postgresql_where=sa.text("label IS NOT NULL"),
    )
    op.create_index("crops_by_lot", "crops", ["lot"], postgresql_where=sa.text("label IS NOT NULL"))
    op.create_index(
        "crops_imported_once", "crops", ["fingerprint"], unique=True, postgresql_where=sa.text("page_id IS NULL")
    )
    op.create_index("crops_in_review", "crops", ["id"], postgresql_where=sa.text("status = 'review'"))
    op.create_index(
        "crops_started", "crops", ["queue_position"], postgresql_where=sa.text("readers_wanted > 0 AND started")
    )
    op.create_index(
        "crops_untouched", "crops", ["queue_position"], postgresql_where=sa.text("readers_wanted > 0 AND NOT started")
    )
    op.create_index(op.f("ix_crops_fingerprint"), "crops", ["fingerprint"])
    op.create_index(op.f("ix_crops_page_id"), "crops", ["page_id"])
    op.create_table(
        "page_images",
        sa.Column("page_id", sa.BigInteger(), nullable=False),
        sa.Column("jpeg", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("page_id"),
    )
    op.create_table(
        "page_splits",
        sa.Column("plan", sa.Text(), nullable=False),
        sa.Column("page_id", sa.BigInteger(), nullable=False),
        sa.Column("split", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["page_id"], ["pages.id"]),
        sa.PrimaryKeyConstraint("plan", "page_id"),
    )
    op.create_table(
        "crop_images",
        sa.Column("crop_id", sa.BigInteger(), nullable=False),
        sa.Column("jpeg", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(["crop_id"], ["crops.id"], ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("crop_id"),
    )

    op.execute("""
        CREATE FUNCTION tally_crop() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            INSERT INTO tallies VALUES ('status', OLD.status, -1), ('status', NEW.status, 1);
            INSERT INTO tallies SELECT 'character', string_to_table(OLD.label, NULL), -1
                UNION ALL SELECT 'character', string_to_table(NEW.label, NULL), 1;
            RETURN NULL;
        END $$;
        CREATE FUNCTION tally_crops() RETURNS trigger LANGUAGE plpgsql AS $$
        DECLARE sign int := CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END; BEGIN
            INSERT INTO tallies SELECT 'status', status, sign * count(*) FROM changed GROUP BY status;
            INSERT INTO tallies SELECT 'character', letter, sign * count(*)
                FROM changed, string_to_table(label, NULL) letter GROUP BY letter;
            RETURN NULL;
        END $$;
        CREATE TRIGGER tally_update AFTER UPDATE OF status, label ON crops FOR EACH ROW
            WHEN (OLD.status <> NEW.status OR OLD.label <> NEW.label) EXECUTE FUNCTION tally_crop();
        CREATE TRIGGER tally_insert AFTER INSERT ON crops REFERENCING NEW TABLE AS changed
            EXECUTE FUNCTION tally_crops();
        CREATE TRIGGER tally_delete AFTER DELETE ON crops REFERENCING OLD TABLE AS changed
            EXECUTE FUNCTION tally_crops();
        -- Compressing a JPEG again only costs time.
        ALTER TABLE page_images ALTER jpeg SET STORAGE EXTERNAL;
        ALTER TABLE crop_images ALTER jpeg SET STORAGE EXTERNAL;
        -- The head of the queue fills with dead index entries long before a fifth of the crops have changed.
        ALTER TABLE crops SET (autovacuum_vacuum_scale_factor = 0.01);
    """)
