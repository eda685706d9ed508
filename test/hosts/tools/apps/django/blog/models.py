"""The blog's tables as of the environment's STEP."""

import os

from django.db import models

STEP = int(os.environ["STEP"])


class Post(models.Model):
    title = models.TextField(unique=True)
    body = models.TextField(null=STEP < 3)
    if STEP >= 2:
        stars = models.IntegerField(null=True)

    class Meta:
        db_table = "posts"


class Comment(models.Model):
    post = models.ForeignKey(Post, models.CASCADE)
    text = models.TextField()

    class Meta:
        db_table = "comments"


if STEP >= 3:

    class Tag(models.Model):
        name = models.TextField()
        deleted_at = models.DateTimeField(null=True)

        class Meta:
            db_table = "tags"
