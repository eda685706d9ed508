from alembic import op
from sqlalchemy import Column, Integer

revision = "step4"
down_revision = "step3"


def upgrade():
    with op.batch_alter_table("posts", recreate="always") as batch:
        batch.add_column(Column("views", Integer, nullable=False, server_default="0"))
