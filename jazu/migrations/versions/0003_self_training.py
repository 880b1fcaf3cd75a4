"""What a model learnt from crops with no label, and what the check without labels made of it."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("models", sa.Column("unlabelled_crops", sa.Integer(), server_default="0", nullable=False))
    op.add_column("models", sa.Column("wordlike_share", sa.Double()))
    op.add_column("models", sa.Column("refusal", sa.Text()))
