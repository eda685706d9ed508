"""A SQLAlchemy blog that knows nothing of Tombstone. project.sh describes the commands."""

import sys
from importlib import import_module

from alembic.command import upgrade
from alembic.config import Config
from sqlalchemy import create_engine, event, select, text
from sqlalchemy.dialects.sqlite import insert
from sqlalchemy.engine import Engine
from sqlalchemy.orm import Session

from models import Comment, Post
from reset import reset


def fill():
    for key, title in enumerate(["One", "Two", "Three"], 1):
        session.add(Post(id=key, title=title, body=f"About {title}"))
        session.flush()
        session.add_all(Comment(post_id=key, text=words) for words in ("First", "Second"))


def upsert(title):
    statement = insert(Post).values(title=title, body="New")
    edit = {"body": "Edited"}
    session.execute(statement.on_conflict_do_update(index_elements=["title"], set_=edit))
    print(session.scalar(select(Post.body).filter_by(title=title)))


def delete(key):
    """SQLAlchemy 1.4 writes no RETURNING for SQLite."""
    enforce_foreign_keys()
    print(session.scalar(text("DELETE FROM posts WHERE id = :id RETURNING title"), {"id": key}))


def enforce_foreign_keys():
    event.listen(Engine, "connect", lambda db, _: db.execute("PRAGMA foreign_keys = ON"))


def load():
    import_module("orms.tombstone")


def load_and_reset():
    load()
    reset(session)


COMMANDS = {
    "fill": fill,
    "upsert": upsert,
    "delete": delete,
    "reset": load_and_reset,
    "load": load,
    "enforce": enforce_foreign_keys,
    "migrate": lambda: upgrade(Config("alembic.ini"), "head"),
}

for command in sys.argv[1:]:
    verb, *arguments = command.split(":")
    with Session(create_engine("sqlite:///app.db", future=True)) as session, session.begin():
        COMMANDS[verb](*arguments)
