"""Graded trust in the model, tapped spellings, and one person under several names. No label changes."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

ACCEPTED_MARK = 8


def upgrade() -> None:
    for table, name in (
        ("crops", "model_decided"),
        ("crops", "by_older_rules"),
        ("crops", "wants_layout"),
        ("answers", "seems_plain"),
        ("answers", "is_tapped"),
    ):
        op.add_column(table, sa.Column(name, sa.Boolean(), server_default="false", nullable=False))
    for name in ("seems_plain", "no_word"):
        op.add_column("records", sa.Column(name, sa.Integer(), server_default="0", nullable=False))
    op.add_column("models", sa.Column("trust", sa.Double()))
    op.add_column("volunteers", sa.Column("person", sa.BigInteger()))
    op.add_column("forgotten", sa.Column("person", sa.BigInteger()))

    # The model decided where at most half of the volunteers had typed the label, or only one had.
    op.execute(f"""
        UPDATE crops c SET by_older_rules = true, model_decided = by_model AND (
            SELECT count(*) < 2 OR 2 * count(*) <= c.readers FROM answers
            WHERE crop_id = c.id AND NOT is_control AND marks & {ACCEPTED_MARK} <> 0)
        WHERE status = 'accepted' AND rule NOT IN ('maintainer', 'imported')""")

    op.create_index("crops_by_older_rules", "crops", ["id"], postgresql_where=sa.text("by_older_rules"))
    op.create_index("crops_rejected", "crops", ["lot"], postgresql_where=sa.text("status = 'rejected'"))
    op.create_index("volunteers_by_person", "volunteers", ["person"], postgresql_where=sa.text("person IS NOT NULL"))
