"""A Django blog. trash.sh describes the commands."""

import os
import sys

import django
from django.conf import settings
from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import connection

settings.configure(
    INSTALLED_APPS=["blog"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "app.db"}},
    DEFAULT_AUTO_FIELD="django.db.models.AutoField",
)
django.setup()

from blog.models import Comment, Post  # noqa: E402 (models need the settings)

if os.environ.get("LOAD"):
    from blog.tombstone import set_actor


def fill():
    for title in "One", "Two", "Three":
        post = Post.objects.create(title=title, body=f"About {title}")
        post.comment_set.create(text="First")
        post.comment_set.create(text="Second")


def discuss(key):
    Comment.objects.bulk_create(Comment(post_id=key, text=f"Reply {n}") for n in range(48))


def ids(model):
    return ",".join(map(str, model.objects.order_by("id").values_list("id", flat=True)))


COMMANDS = {
    "migrate": lambda step: call_command("migrate", "blog", f"000{step}", verbosity=0),
    "migrate-bare": lambda step: call_command(migrate.Command(), "blog", f"000{step}", verbosity=0),
    "pragma": lambda setting: connection.cursor().execute(f"PRAGMA {setting}"),
    "fill": fill,
    "discuss": discuss,
    "actor": lambda name: set_actor(name),
    "delete": lambda key: print(Post.objects.only("id").get(id=key).delete()[0], "deleted"),
    "uncomment": lambda key: Comment.objects.filter(id=key).delete(),
    "post": lambda title: Post.objects.create(title=title),
    "live": lambda: print(f"posts {ids(Post)} comments {ids(Comment)}"),
}

for command in sys.argv[1:]:
    verb, *arguments = command.split(":")
    COMMANDS[verb](*arguments)
