#include "ext/verbs/step_cache.h"

#include "ext/base/tokens.h"

typedef struct WrittenStep {
  struct WrittenStep *next;
  StepWriter write;
  int flags;
  Names statements;
} WrittenStep;

static Names split_statements(Task *task, const char *sql) {
  Names statements = {0};
  for (Token token = token_at(sql); token_kind(token) != TOKEN_END && !failed(task);) {
    const char *start = token.start;
    while (token_kind(token) != TOKEN_END) {
      token = token_next(token);
    }
    names_add(task, &statements, copy_bytes(task, start, (size_t)(token.start - start)));
    if (*token.start) token = token_at(token.start + 1);
  }
  return statements;
}

Names written_statements(Task *task, Catalog *catalog, int rank, StepWriter write, int flags) {
  for (const WrittenStep *known = catalog->written ? catalog->written[rank] : NULL; known;
       known = known->next) {
    if (known->write == write && known->flags == flags) return known->statements;
  }
  Task scratch = {.db = task->db};
  Task *memory = &catalog->memory;
  Writer w = direct_writer(&scratch, catalog);
  w.flags = flags;
  Text body = text_new(&scratch);
  write(&body, &w, rank < catalog->group_count ? catalog->groups[rank] : (Tables){0});
  if (!catalog->written)
    catalog->written = task_alloc(memory, (size_t)catalog->group_count + 1, sizeof(WrittenStep *));
  WrittenStep *written = task_alloc(memory, 1, sizeof *written);
  Names statements = split_statements(memory, text_of(&body));
  task_merge(task, &scratch);
  if (failed(memory)) task_out_of_memory(task);
  memory->rc = SQLITE_OK;
  if (failed(task) || !written || !catalog->written) return (Names){0};
  *written = (WrittenStep){catalog->written[rank], write, flags, statements};
  catalog->written[rank] = written;
  return statements;
}

static void write_plain_closing(Text *body, const Writer *w, Tables none) {
  (void)none;
  write_closing(body, w);
}

static void write_settled_closing(Text *body, const Writer *w, Tables none) {
  (void)none;
  write_settling(body, w);
  write_closing(body, w);
}

/* They are kept under the rank after the last. */
Names closing_statements(Task *task, Catalog *catalog, bool settle, int flags) {
  return written_statements(task, catalog, catalog->group_count,
                            settle ? write_settled_closing : write_plain_closing, flags);
}

void script_run(Task *task, Script script, Query (*open)(Task *, const char *, Values)) {
  for (int i = 0; i < script.statements.count && !failed(task); i++) {
    for (Query q = open(task, script.statements.items[i], script.values); query_next(&q);) {
      if (script.conflicted) *script.conflicted = column_int(&q, 1) != 0;
      task_fail(task, SQLITE_CONSTRAINT_TRIGGER, "%S", column_text(&q, 0));
    }
  }
}
