#!/bin/sh
# Django's migrations, flush and TransactionTestCase.
# Usage: django.sh EXTENSION
set -eu
# shellcheck source=test/hosts/tools/project.sh
. "$(dirname "$0")/project.sh"

app() {
  python3 manage.py blog "$@"
}

migrate() {
  cp steps/000"$STEP"_*.py blog/migrations
  sh django-migrate.sh
}

marks_a_table_in_a_migration() {
  STEP=4
  expect_success '' migrate
  expect_output soft sql "SELECT strategy FROM tombstone_tables WHERE name = 'tags'"
  expect_failure 'tombstone: ' sqlite3 app.db "INSERT INTO tags(name) VALUES ('a')" \
    'DELETE FROM tags'
  expect_nothing_lost
}

keeps_the_trash_if_flush_is_declined() {
  expect_success 'Flush cancelled' sh -c 'echo no | python3 manage.py flush'
  expect_nothing_lost
}

passes_its_test_suite() {
  STEP=4
  expect_success 'Ran 4 tests' python3 manage.py test
  rm blog/management/commands/flush.py
  expect_failure "couldn't be flushed" python3 manage.py test
}

mv blog/migrations/0004_mark.py steps
cp orms/blog/tombstone.py blog
cp steps/0001_create.py blog/migrations
expect_success '' python3 manage.py migrate
use_the_blog

scenario survives_migrations migrate
scenario warns_of_marking django_migrations
scenario resets_between_tests
scenario resets_soft_tables
scenario keeps_the_trash_if_flush_is_declined
scenario marks_a_table_in_a_migration
scenario passes_its_test_suite

report
