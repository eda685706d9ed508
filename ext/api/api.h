/* The SQL functions and the authorizer: they read arguments, call one operation, and return its
 * result. */
#ifndef TOMBSTONE_API_API_H
#define TOMBSTONE_API_API_H

#include "ext/verbs/verbs.h"

int register_functions(Connection *connection);

/* The connection's state, if this release is loaded there; otherwise NULL. */
Connection *find_connection(sqlite3 *handle, Release release);

/* An authorizer. `pointer` is the Connection. */
int authorize(void *pointer, int action, const char *first, const char *second,
              const char *database, const char *trigger);

/* One call of a SQL function. */
typedef struct Invocation Invocation;

typedef struct Function {
  char name[32];
  int fewest, most; /* arguments */
  const char *usage;
  void (*run)(Invocation *invocation); /* NULL for an aggregate */
  VerbFunction verb;
  const OptionRule *options;
  bool harmless; /* triggers and views may call it */
} Function;

/* A function's user data. */
typedef struct Binding {
  Connection *connection; /* a reference */
  const Function *function;
} Binding;

struct Invocation {
  Task task;
  sqlite3_context *context;
  Connection *connection;
  const Function *function;
  sqlite3_value **argv;
  int argc;
};

Invocation invocation_begin(sqlite3_context *context, int argc, sqlite3_value **argv);

/* Returns the error, if there is one, and frees the task. */
void invocation_end(Invocation *invocation);

/* The argument, which must be text. An optional one may be absent or NULL, which gives NULL. */
const char *text_argument(Invocation *invocation, int position, const char *what, bool optional);

/* Sets the result, unless the task has failed. */
void return_text(Invocation *invocation, const char *text);

/* Runs the function's verb, and returns its receipt. */
void run_verb(Invocation *invocation, Call *call, const char *options);

/* The keys of a call. It owns them. */
typedef struct Keys {
  Packed values, sources;
  bool lacks_source;
} Keys;

/* Adds the second argument, which is not NULL. */
void keys_add(Invocation *invocation, Keys *keys, const char *table);

void run_verb_for_keys(Invocation *invocation, Call *call, Keys *keys, const char *options);
void keys_free(Keys *keys);

/* Fails if the calling statement may make the call for rows whose result it then drops, unless
 * `options` ask for a dry run. An aggregate must ask from xStep. */
void refuse_if_discarded(Invocation *invocation, const char *options);

void aggregate_step(sqlite3_context *context, int argc, sqlite3_value **argv);
void aggregate_final(sqlite3_context *context);

void call_default(Invocation *invocation);
void call_set(Invocation *invocation);

#endif
