from alembic import op
from sqlalchemy import Column, ForeignKey, Integer, String, Text

revision = "step1"
down_revision = None


def create(name, *columns):
    op.create_table(name, Column("id", Integer, primary_key=True), *columns)


def upgrade():
    create("posts", Column("title", String(50), nullable=False), Column("body", Text))
    create(
        "comments",
        Column("post_id", Integer, ForeignKey("posts.id"), nullable=False),
        Column("text", Text, nullable=False),
    )
    create("tags", Column("name", String(50), nullable=False), Column("deleted_at", Text))
