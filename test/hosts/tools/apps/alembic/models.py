"""The blog's tables as of the environment's STEP."""

import os

from sqlalchemy import Column, ForeignKey, Integer, Text
from sqlalchemy.orm import declarative_base

STEP = int(os.environ["STEP"])
Base = declarative_base()


class Post(Base):
    __tablename__ = "posts"
    __table_args__ = {"sqlite_autoincrement": True}
    id = Column(Integer, primary_key=True)
    title = Column(Text, nullable=False, unique=True)
    body = Column(Text, nullable=STEP < 3)
    if STEP >= 2:
        stars = Column(Integer, server_default="3")


class Comment(Base):
    __tablename__ = "comments"
    id = Column(Integer, primary_key=True)
    post_id = Column(ForeignKey("posts.id", ondelete="CASCADE"), nullable=False)
    text = Column(Text, nullable=False)
