"""A Django blog, which loads the extension so that each of its deletes is one action."""

from importlib import import_module

from django.conf import settings
from django.core.management import execute_from_command_line

settings.configure(
    INSTALLED_APPS=["blog"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "app.db"}},
    DEFAULT_AUTO_FIELD="django.db.models.AutoField",
    SECRET_KEY="unused",
)
import_module("blog.tombstone")
execute_from_command_line()
