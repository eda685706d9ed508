"""A SQLAlchemy blog. trash.sh describes the commands."""

import os
import sys
import warnings

from alembic.command import upgrade
from alembic.config import Config
from sqlalchemy import Column, ForeignKey, Integer, String, Text, create_engine, event, select
from sqlalchemy.engine import Engine
from sqlalchemy.exc import SAWarning
from sqlalchemy.orm import Session, declarative_base, deferred, relationship

if os.environ.get("LOAD"):
    from tombstone import set_actor

URL = "sqlite:///app.db"
Base = declarative_base()

# A DELETE that reports the wrong number of rows is only a warning.
warnings.simplefilter("error", SAWarning)


class Post(Base):
    __tablename__ = "posts"
    id = Column(Integer, primary_key=True)
    title = Column(String(50), nullable=False)
    body = deferred(Column(Text))
    comments = relationship("Comment", cascade="all, delete-orphan")


class Comment(Base):
    __tablename__ = "comments"
    id = Column(Integer, primary_key=True)
    post_id = Column(ForeignKey("posts.id"), nullable=False)
    text = Column(Text, nullable=False)


def migrate(step, environment):
    config = Config()
    config.set_main_option("sqlalchemy.url", URL)
    config.set_main_option("script_location", environment)
    config.set_main_option("version_locations", "versions")
    upgrade(config, f"step{step}")


def pragma(setting):
    event.listen(Engine, "connect", lambda db, _: db.execute(f"PRAGMA {setting}"))


def fill():
    for title in "One", "Two", "Three":
        comments = [Comment(text="First"), Comment(text="Second")]
        session.add(Post(title=title, body=f"About {title}", comments=comments))


def discuss(key):
    session.add_all(Comment(post_id=key, text=f"Reply {n}") for n in range(48))


def delete(key):
    session.delete(session.get(Post, key))
    print(len(session.deleted), "deleted")


def ids(model):
    return ",".join(map(str, session.scalars(select(model.id).order_by(model.id))))


actors = []
COMMANDS = {
    "migrate": lambda step: migrate(step, "migrations"),
    "migrate-bare": lambda step: migrate(step, "bare"),
    "pragma": pragma,
    "fill": fill,
    "discuss": discuss,
    "actor": actors.append,
    "delete": delete,
    "uncomment": lambda key: session.delete(session.get(Comment, key)),
    "post": lambda title: session.add(Post(title=title)),
    "live": lambda: print(f"posts {ids(Post)} comments {ids(Comment)}"),
}

for command in sys.argv[1:]:
    verb, *arguments = command.split(":")
    with Session(create_engine(URL, future=True)) as session, session.begin():
        if actors:
            set_actor(session, actors[-1])
        COMMANDS[verb](*arguments)
