#include "ext/catalog/tool_tables.h"

#include "ext/base/tokens.h"

static const char names[] =
    "__diesel_schema_migrations __drizzle_migrations __EFMigrationsHistory __EFMigrationsLock _litestream_lock"
    " _litestream_seq _prisma_migrations _sqlx_migrations _yoyo_log _yoyo_migration _yoyo_version alembic_version"
    " ar_internal_metadata atlas_schema_revisions d1_migrations DATABASECHANGELOG DATABASECHANGELOGLOCK"
    " django_migrations doctrine_migration_versions flyway_schema_history goose_db_version gorp_migrations"
    " knex_migrations knex_migrations_lock kysely_migration kysely_migration_lock mikro_orm_migrations phinxlog"
    " schema_migrations seaql_migrations SequelizeData SequelizeMeta typeorm_metadata yoyo_lock";

bool is_tool_table(const Table *table) {
  const Shape *shape = &table->shape;
  /* Laravel's and TypeORM's have a name that an application may use too. */
  if (same_name(table->name, "migrations"))
    return shape->column_count == 3 &&
           (shape_column(shape, "batch") || shape_column(shape, "timestamp"));
  Token name = token_at(table->name);
  return !*token_end(name) && token_in(name, names);
}
