/* Stamps come from the table `clock`: both databases get the same, and no two firings do. */
#include "test/model/twin/upkeep.h"

#define TICK "UPDATE clock SET now = now + 1; "
#define NOW "(SELECT now FROM clock)"

typedef struct {
  int number;
  int table;
  int parent;         /* Its `id` is what the table's `p` means, with a foreign key or without. */
  const char *timing; /* For triggers that leave the row at hand alone. */
} Job;

static char *stamp_row(Draw *draw, const Job *job) {
  bool on_insert = draw_chance(draw, 50);
  return text_format("CREATE TRIGGER u%d AFTER %s ON t%d%s BEGIN\n  " TICK
                     "UPDATE t%d SET %s = " NOW " WHERE tag = new.tag; END",
                     job->number, on_insert ? "INSERT" : "UPDATE", job->table,
                     on_insert ? "" : " WHEN new.touched IS old.touched", job->table,
                     on_insert ? "uuid" : "touched");
}

/* Frees both statements. */
static char *follow_rows(const Job *job, const char *timing, char *on_insert, char *on_delete) {
  return text_format(
      "CREATE TRIGGER u%d_in AFTER INSERT ON t%d BEGIN\n  %z; END;\n"
      "CREATE TRIGGER u%d_out %s DELETE ON t%d BEGIN\n  %z; END",
      job->number, job->table, on_insert, job->number, timing, job->table, on_delete);
}

/* On a cycle, a BEFORE trigger could change a row that is being deleted. */
static char *update_parent(const Job *job, const Schema *schema, const char *first,
                           const char *on_insert, const char *on_delete) {
  static const char update[] = "%sUPDATE t%d SET %s WHERE +id = %s.p";
  const char *timing = job->parent < job->table && !schema->has_cycle ? job->timing : "AFTER";
  return follow_rows(job, timing, text_format(update, first, job->parent, on_insert, "new"),
                     text_format(update, first, job->parent, on_delete, "old"));
}

/* No trigger sees what REPLACE removes, so the index may have more rows than the table. */
static char *feed_index(const Job *job) {
  int number = job->number;
  return text_format(
      "CREATE VIRTUAL TABLE search%d USING fts5(tag);\n"
      "CREATE VIEW unmet%d AS SELECT 1 FROM t%d x\n"
      "  WHERE (SELECT count(*) FROM search%d WHERE tag = x.tag) <> 1;\n%z",
      number, number, job->table, number,
      follow_rows(job, job->timing, text_format("INSERT INTO search%d VALUES (new.tag)", number),
                  text_format("DELETE FROM search%d WHERE tag = old.tag", number)));
}

/* Rows that an UPDATE has put on a cycle could never pass the check. Some `p` leads upwards there.
 */
static char *check_key(const Job *job) {
  static const char orphan[] = "%s.p NOT NULL AND NOT EXISTS (SELECT 1 FROM t%d WHERE id = %s.p)";
  return text_format(
      "CREATE VIEW unmet%d AS SELECT 1 FROM t%d x WHERE %z%s;\n"
      "CREATE TRIGGER u%d %s INSERT ON t%d BEGIN\n"
      "  SELECT RAISE(ABORT, 'no parent') WHERE %z; END",
      job->number, job->table, text_format(orphan, "x", job->parent, "x"),
      job->parent >= job->table ? " OR x.p >= x.id" : "", job->number, job->timing, job->table,
      text_format(orphan, "new", job->parent, "new"));
}

char *upkeep_random(Draw *draw, const Schema *schema, int number) {
  Job job = {.number = number, .table = draw_between(draw, 0, schema->table_count - 1)};
  job.parent = schema->tables[job.table].parents[0];
  if (job.parent == NO_PARENT) job.parent = draw_between(draw, 0, job.table ? job.table - 1 : 0);
  job.timing = draw_chance(draw, 40) ? "BEFORE" : "AFTER";
  if (draw_feature(draw, FAMILY_STAMPS, 30)) return stamp_row(draw, &job);
  if (draw_feature(draw, FAMILY_STAMPS, 20)) {
    const char *stamp = draw_chance(draw, 50) ? "latest = " NOW : "latest = now FROM clock";
    return update_parent(&job, schema, TICK, stamp, stamp);
  }
  if (draw_feature(draw, FAMILY_COUNTERS, 45))
    return update_parent(&job, schema, "", "n = n + 1", "n = n - 1");
  if (draw_feature(draw, FAMILY_CHECKS, 50)) return check_key(&job);
  return draw_feature(draw, FAMILY_SEARCH, 100) ? feed_index(&job) : NULL;
}
