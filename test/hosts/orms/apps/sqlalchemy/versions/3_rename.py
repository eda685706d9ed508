from alembic import op

revision = "step3"
down_revision = "step2"


def upgrade():
    with op.batch_alter_table("posts") as batch:
        batch.alter_column("body", new_column_name="content")
