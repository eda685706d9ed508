"""Each test leaves live and deleted rows behind, which the next must not see."""

from django.db import connection
from django.test import TestCase, TransactionTestCase

from blog.models import Post, Tag


def select(expression):
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {expression}")
        return cursor.fetchone()[0]


class Isolation:
    def test_starts_empty(self):
        for table in "posts_all", "comments_all", "tags_all":
            self.assertEqual(select(f"count(*) FROM {table}"), 0)
        for title in "One", "Two":
            Post.objects.create(title=title, body="").comment_set.create(text="First")
            tag = Tag.objects.create(name=title)
        Post.objects.get(title="Two").delete()
        select(f"tombstone_delete('tags', {tag.id})")
        for table in "posts_trash", "comments_trash", "tags_trash":
            self.assertEqual(select(f"count(*) FROM {table}"), 1)

    test_starts_empty_again = test_starts_empty


class RolledBack(Isolation, TestCase):
    pass


class Flushed(Isolation, TransactionTestCase):
    reset_sequences = True
