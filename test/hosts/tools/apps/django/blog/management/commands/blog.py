"""project.sh describes the commands. Django 3.2 writes neither upserts nor RETURNING itself."""

from django.core.management import BaseCommand, call_command
from django.db import connection, transaction

from blog.models import Comment, Post


def fill():
    for title in "One", "Two", "Three":
        post = Post.objects.create(title=title, body=f"About {title}")
        post.comment_set.create(text="First")
        post.comment_set.create(text="Second")


def print_returned(statement, value):
    with connection.cursor() as cursor:
        cursor.execute(statement, [value])
        print(*cursor.fetchall()[0])


def upsert(title):
    print_returned(
        "INSERT INTO posts(title, body) VALUES (%s, 'New')"
        " ON CONFLICT(title) DO UPDATE SET body = 'Edited' RETURNING body",
        title,
    )


def delete(key):
    with transaction.atomic():
        Comment.objects.filter(post=key).delete()
        print_returned("DELETE FROM posts WHERE id = %s RETURNING title", key)


COMMANDS = {
    "fill": fill,
    "upsert": upsert,
    "delete": delete,
    "reset": lambda: call_command("flush", interactive=False),
}


class Command(BaseCommand):
    def add_arguments(self, parser):
        parser.add_argument("commands", nargs="+")

    def handle(self, commands, **options):
        for command in commands:
            verb, *arguments = command.split(":")
            COMMANDS[verb](*arguments)
