/* Checks, before the extension is offered, that host_stack_position tells an aggregate's result
 * call from its clean-up call in this sqlite-wasm. ext/api/aggregates.c says why that matters. */
#include "ext/base/host.h"

#define EXPORTED __attribute__((visibility("default")))

/* Returns SQLITE_OK if it does, SQLITE_MISMATCH if it does not, or what stopped the check. */
EXPORTED int tombstone_probe_stack(void);

typedef struct Positions {
  Int64 step, final;
} Positions;

static void probe_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
  (void)argc;
  ((Positions *)sqlite3_user_data(context))->step = host_stack_position();
  /* SQLite cleans up only an aggregate that has memory. */
  if (!sqlite3_aggregate_context(context, 1)) {
    sqlite3_result_error_nomem(context);
  } else if (sqlite3_value_int(argv[0])) {
    sqlite3_result_error_code(context, SQLITE_ABORT);
  }
}

static void probe_final(sqlite3_context *context) {
  ((Positions *)sqlite3_user_data(context))->final = host_stack_position();
}

int tombstone_probe_stack(void) {
  sqlite3 *handle = NULL;
  Positions seen = {0};
  int rc = sqlite3_open(":memory:", &handle);
  if (rc == SQLITE_OK) {
    rc = sqlite3_create_function(handle, "probe", 1, SQLITE_UTF8, &seen, NULL, probe_step,
                                 probe_final);
  }
  if (rc == SQLITE_OK) rc = sqlite3_exec(handle, "SELECT probe(0)", NULL, NULL, NULL);
  Int64 result_depth = seen.step - seen.final;
  if (rc == SQLITE_OK) rc = sqlite3_exec(handle, "SELECT probe(1)", NULL, NULL, NULL);
  if (rc == SQLITE_ABORT) rc = seen.step - seen.final != result_depth ? SQLITE_OK : SQLITE_MISMATCH;
  (void)sqlite3_close_v2(handle);
  return rc;
}
