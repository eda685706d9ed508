/* Making the Nth allocation, disk operation or step of the virtual machine go wrong. */
#ifndef TEST_FAULT_INJECT_INJECT_H
#define TEST_FAULT_INJECT_INJECT_H

#include <sqlite3.h>
#include <stdbool.h>

typedef enum {
  FAULT_MEMORY,
  FAULT_IO,        /* a read, write, truncation, sync or deletion gives SQLITE_IOERR */
  FAULT_FULL,      /* a write gives SQLITE_FULL */
  FAULT_INTERRUPT, /* sqlite3_interrupt */
  FAULT_PROGRESS,  /* the progress handler aborts */
  FAULT_KILL,      /* SIGKILL, just before a file is changed or synced */
} FaultKind;

typedef struct {
  FaultKind kind;
  bool lasting;            /* every later chance is taken too */
  long point;              /* which chance is taken, from 1; or 0 for none */
  void (*on_chance)(void); /* or NULL */
  void (*on_sleep)(void);  /* or NULL; no fault strikes while it runs */
} Fault;

/* Puts our allocator and VFS in place. Call it before SQLite is initialized. Time stands still in
 * this VFS, so that the same statement always leaves the same bytes. */
void inject_install(void);

void inject_arm(sqlite3 *db, Fault fault);

/* Returns how many chances there were since inject_arm. */
long inject_disarm(void);

/* How many of SQLite's allocations have not been freed. */
long inject_allocations(void);

/* For the VFS: counts a chance for a fault of this kind, and returns whether it is taken. */
bool inject_strikes(FaultKind kind);
void inject_sleep(void);
int inject_register_vfs(void);

#endif
