/* The life of the three virtual tables: registering and connecting. */
#include "ext/base/host.h"
#include "vtab/plan.h"
#include "vtab/vtab.h"

typedef struct Registration {
  Published *published;
  Kind kind;
} Registration;

/* The modules of one table. It lives until SQLite has let go of all three. */
struct Published {
  Published *next;
  Connection *connection; /* a reference */
  Registration registrations[KIND_COUNT];
  int references;
  bool current;       /* it has not been replaced or withdrawn */
  unsigned signature; /* of the declaration */
  char name[];
};

static void release_registration(void *pointer) {
  Published *published = ((Registration *)pointer)->published;
  if (--published->references) return;
  Published **link = &published->connection->published;
  while (*link != published) {
    link = &(*link)->next;
  }
  *link = published->next;
  connection_release(published->connection);
  sqlite3_free(published);
}

/* It runs while SQLite is parsing, when running SQL could pull the schema from under it. */
static int table_connect(sqlite3 *handle, void *pointer, int argc, const char *const *argv,
                         sqlite3_vtab **result, char **error) {
  (void)argc, (void)argv;
  const Registration *registration = pointer;
  Connection *connection = registration->published->connection;
  Catalog *catalog = connection->known.catalog;
  const Table *marked = catalog_find(catalog, registration->published->name);
  if (!marked) return SQLITE_ERROR;
  Task task = {.db = &connection->db};
  const char *declaration = table_declaration(&task, marked);
  int rc = failed(&task) ? task.rc : host_vtab_config(handle, SQLITE_VTAB_CONSTRAINT_SUPPORT);
  if (rc == SQLITE_OK)
    rc = module_declare(handle, declaration, SQLITE_VTAB_INNOCUOUS, sizeof(VirtualTable), result);
  if (rc == SQLITE_ERROR) {
    const char *why =
        format(&task, "tombstone: %s has a column with a reserved name (%s); rename it",
               marked->name, sqlite3_errmsg(handle));
    replace_string(&task, error, why);
  }
  task_end(&task);
  if (rc != SQLITE_OK) return rc;
  catalog->references++;
  *(VirtualTable *)*result = (VirtualTable){.connection = connection,
                                            .kind = registration->kind,
                                            .catalog = catalog,
                                            .table = marked,
                                            .column_count = marked->shape.column_count};
  return SQLITE_OK;
}

static int table_disconnect(sqlite3_vtab *base) {
  VirtualTable *table = (VirtualTable *)base;
  plans_clear(table);
  handles_clear(&table->handles);
  packed_free(&table->batch.rows);
  catalog_release(table->catalog);
  return module_disconnect(base);
}

static int table_begin(sqlite3_vtab *base) {
  (void)base;
  return SQLITE_OK;
}

static int table_savepoint(sqlite3_vtab *base, int savepoint) {
  (void)savepoint;
  return table_begin(base);
}

static int table_rollback(sqlite3_vtab *base) {
  packed_free(&((VirtualTable *)base)->batch.rows);
  return SQLITE_OK;
}

static int table_rollback_to(sqlite3_vtab *base, int savepoint) {
  (void)savepoint;
  return table_rollback(base);
}

/* A DELETE that ends with rows still in the batch must fail, not pass for done. */
static int table_sync(sqlite3_vtab *base) {
  return ((VirtualTable *)base)->batch.rows.length ? SQLITE_INTERNAL : SQLITE_OK;
}

static int table_release(sqlite3_vtab *base, int savepoint) {
  (void)savepoint;
  return table_sync(base);
}

static const sqlite3_module module = {.iVersion = 2,
                                      .xConnect = table_connect,
                                      .xBestIndex = table_best_index,
                                      .xDisconnect = table_disconnect,
                                      .xOpen = table_open,
                                      .xClose = table_close,
                                      .xFilter = table_filter,
                                      .xNext = table_next,
                                      .xEof = table_eof,
                                      .xColumn = table_column,
                                      .xRowid = table_rowid,
                                      .xUpdate = table_update,
                                      .xBegin = table_begin,
                                      .xSync = table_sync,
                                      .xRollback = table_rollback,
                                      .xSavepoint = table_savepoint,
                                      .xRelease = table_release,
                                      .xRollbackTo = table_rollback_to};

static unsigned signature_of(Task *task, const Table *table) {
  const char *declaration = table_declaration(task, table);
  return hash_bytes(declaration, strlen(declaration)) + table->shape.without_rowid;
}

/* With `registers` false, takes the modules away. */
static void register_modules(Task *task, Published *published, bool registers) {
  published->references++;
  for (int kind = 0; kind < KIND_COUNT; kind++) {
    const char *name = format(task, "%s%s", published->name, kind_suffixes[kind]);
    if (failed(task)) break;
    published->references += registers;
    int rc = registers
                 ? sqlite3_create_module_v2(task->db->handle, name, &module,
                                            &published->registrations[kind], release_registration)
                 : sqlite3_create_module(task->db->handle, name, NULL, NULL);
    if (rc != SQLITE_OK) db_fail(task, rc);
  }
  published->current = registers && !failed(task);
  release_registration(&published->registrations[0]);
}

static void publish(Task *task, Connection *connection, const Table *table) {
  size_t size = strlen(table->name) + 1;
  Published *published = sqlite3_malloc64(sizeof(Published) + size);
  if (!published) {
    task_out_of_memory(task);
    return;
  }
  *published = (Published){.next = connection->published,
                           .connection = connection_retain(connection),
                           .signature = signature_of(task, table)};
  memcpy(published->name, table->name, size);
  for (int kind = 0; kind < KIND_COUNT; kind++) {
    published->registrations[kind] = (Registration){published, (Kind)kind};
  }
  connection->published = published;
  register_modules(task, published, true);
}

void publish_tables(Task *task, Connection *connection) {
  const Catalog *catalog = connection->known.catalog;
  bool *done = task_alloc(task, (size_t)catalog->present_count, sizeof(bool));
  /* Withdrawing a module can free other entries of the list, so each time it starts over. */
  for (Published *published = connection->published; published && !failed(task);) {
    const Table *table = catalog_find(catalog, published->name);
    if (published->current &&
        !(table && table->marked &&
          (done[table->position] || published->signature == signature_of(task, table)))) {
      if (!failed(task)) register_modules(task, published, false);
      published = connection->published;
      continue;
    }
    if (published->current && table) done[table->position] = true;
    published = published->next;
  }
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    if (catalog->tables.items[i]->marked && !done[i])
      publish(task, connection, catalog->tables.items[i]);
  }
}
