"""A row of `bodies` may hold several results. Each earlier row is a block of one, so none is rewritten."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("results", sa.Column("line", sa.Integer, nullable=False, server_default="0"))
