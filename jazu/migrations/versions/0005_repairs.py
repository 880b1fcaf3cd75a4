"""Ink that is set aside, and crops that volunteers' answers repair. No crop changes."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("pages", sa.Column("set_aside", JSONB(), server_default="[]", nullable=False))
    op.add_column("crops", sa.Column("origin", sa.Text()))
    for name in ("cut_reported", "repair_tried"):
        op.add_column("crops", sa.Column(name, sa.Boolean(), server_default="false", nullable=False))
    op.create_index("crops_sampled", "crops", ["status"], postgresql_where=sa.text("origin = 'sample'"))
    to_repair = """page_id IS NOT NULL AND NOT repair_tried AND NOT by_older_rules AND (
        status = 'accepted' AND (strpos(label, ' ') > 0 OR origin = 'join') OR status = 'rejected' AND cut_reported)"""
    op.create_index("crops_to_repair", "crops", ["id"], postgresql_where=sa.text(to_repair))
