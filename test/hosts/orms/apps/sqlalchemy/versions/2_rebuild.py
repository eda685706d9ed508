from alembic import op
from sqlalchemy import Column, Integer, String

revision = "step2"
down_revision = "step1"


def upgrade():
    with op.batch_alter_table("posts") as batch:
        batch.alter_column("title", type_=String(200))
    with op.batch_alter_table("comments", recreate="always") as batch:
        batch.add_column(Column("score", Integer))
    with op.batch_alter_table("tags") as batch:
        batch.alter_column("name", type_=String(200))
