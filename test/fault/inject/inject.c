#include "test/fault/inject/inject.h"

#include "test/fault/common/check.h"

static sqlite3 *victim; /* NULL unless armed */
static Fault armed;
static long chances;
static sqlite3_mem_methods real_memory;
static long allocations;

bool inject_strikes(FaultKind kind) {
  if (!victim || kind != armed.kind) return false;
  chances++;
  if (armed.on_chance) armed.on_chance();
  return armed.point && (armed.lasting ? chances >= armed.point : chances == armed.point);
}

void inject_sleep(void) {
  sqlite3 *db = victim;
  victim = NULL;
  if (db && armed.on_sleep) armed.on_sleep();
  victim = db;
}

static int on_progress(void *db) {
  if (inject_strikes(FAULT_INTERRUPT)) sqlite3_interrupt(db);
  return inject_strikes(FAULT_PROGRESS);
}

void inject_arm(sqlite3 *db, Fault fault) {
  sqlite3_progress_handler(db, 1, on_progress, db);
  victim = db;
  armed = fault;
  chances = 0;
}

long inject_disarm(void) {
  sqlite3_progress_handler(victim, 0, NULL, NULL);
  victim = NULL;
  return chances;
}

static void *allocate(int size) {
  void *memory = inject_strikes(FAULT_MEMORY) ? NULL : real_memory.xMalloc(size);
  allocations += memory != NULL;
  return memory;
}

static void *reallocate(void *memory, int size) {
  return inject_strikes(FAULT_MEMORY) ? NULL : real_memory.xRealloc(memory, size);
}

static void release(void *memory) {
  allocations -= memory != NULL;
  real_memory.xFree(memory);
}

long inject_allocations(void) {
  return allocations;
}

void inject_install(void) {
  insist(sqlite3_config(SQLITE_CONFIG_GETMALLOC, &real_memory) == SQLITE_OK, "the allocator");
  sqlite3_mem_methods memory = real_memory;
  memory.xMalloc = allocate;
  memory.xRealloc = reallocate;
  memory.xFree = release;
  /* No lookaside, and statement journals on disk: both would hide chances. */
  insist(sqlite3_config(SQLITE_CONFIG_MALLOC, &memory) == SQLITE_OK &&
             sqlite3_config(SQLITE_CONFIG_SINGLETHREAD) == SQLITE_OK &&
             sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0) == SQLITE_OK &&
             sqlite3_config(SQLITE_CONFIG_LOOKASIDE, 0, 0) == SQLITE_OK &&
             sqlite3_config(SQLITE_CONFIG_STMTJRNL_SPILL, 0) == SQLITE_OK &&
             inject_register_vfs() == SQLITE_OK,
         "configuring SQLite");
}
