"""The models as of the first migration."""

from django.db import models


class Post(models.Model):
    title = models.CharField(max_length=50)
    body = models.TextField(null=True)

    class Meta:
        db_table = "posts"


class Comment(models.Model):
    post = models.ForeignKey(Post, models.CASCADE)
    text = models.TextField()

    class Meta:
        db_table = "comments"
