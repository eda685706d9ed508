#include "ext/rules/keyless.h"

#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/unlink.h"

static bool has_links(const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (keeps_links(table->parents.items[i])) return true;
  }
  return false;
}

static bool needs_aligning(const Table *table) {
  return is_keyless(table) && !table->missing && (has_stamp(table) || has_links(table));
}

static const Table *first_to_align(const Writer *w, const Table *table) {
  for (int i = 0; i < w->catalog->present_count; i++) {
    const Table *other = w->catalog->tables.items[i];
    if (other->cluster == table->cluster && needs_aligning(other)) return other;
  }
  return NULL;
}

static const char *procedure_name(const Writer *w, const Table *first) {
  return format(w->task, "_tombstone_align_%d", first->id);
}

const char *align_call(const Writer *w, const Table *table) {
  const Table *first = first_to_align(w, table);
  if (!first) return NULL;
  return format(w->task, "INSERT INTO %s%s VALUES (0)", w->schema, procedure_name(w, first));
}

void add_align_procedure(Rules *rules, const Writer *w, const Table *table) {
  if (needs_aligning(table) && first_to_align(w, table) == table) {
    add_procedure(rules, w, procedure_name(w, table), "_op", table);
  }
}

/* Whether the first or the last of the `records` that meet `filter` points to no row that `fits`.
 */
static const char *end_is_astray(const Writer *w, const Table *table, const char *records,
                                 const char *filter, const char *fits) {
  return format(
      w->task,
      "EXISTS (SELECT 1 FROM %s r WHERE %s AND k1 IN ((SELECT min(k1) FROM %s WHERE %s),\n"
      "    (SELECT max(k1) FROM %s WHERE %s))\n"
      "    AND NOT EXISTS (SELECT 1 FROM %s c WHERE %s AND %s))",
      records, filter, records, filter, records, filter, place_name(w, in_base(table)),
      row_named_by(w, in_base(table), LOCATOR, "c", "r"), fits);
}

const char *ledger_is_misaligned(const Writer *w, const Table *table) {
  const char *ledger = ledger_name(w, table);
  const char *deleted = row_is_deleted(w, table, "c");
  return format(w->task,
                "%s\n  AND (SELECT count(*) FROM %s) = (SELECT count(*) FROM %s c WHERE %s)",
                end_is_astray(w, table, ledger, "1", deleted), ledger,
                place_name(w, in_base(table)), deleted);
}

/* Pairs records with rows that have the same print, in the order of their rowids. */
static const char *pairing(const Writer *w, const Table *table, const char *records,
                           const char *record_print, const char *row_print, const char *fits) {
  const char *rowid = name_part(w, in_base(table), LOCATOR, "c", 0);
  return format(w->task,
                "SELECT max(was) AS was, max(now) AS now FROM (\n"
                "    SELECT k1 AS was, NULL AS now, %s AS print,\n"
                "      row_number() OVER (PARTITION BY %s ORDER BY k1) AS n FROM %s UNION ALL\n"
                "    SELECT NULL, %s, %s, row_number() OVER (PARTITION BY %s ORDER BY %s)\n"
                "      FROM %s c WHERE %s) GROUP BY print, n HAVING count(*) = 2",
                record_print, record_print, records, rowid, row_print, row_print, rowid,
                place_name(w, in_base(table)), fits);
}

const char *ledger_alignment(const Writer *w, const Table *table) {
  return pairing(w, table, ledger_name(w, table), "''", "''", row_is_deleted(w, table, "c"));
}

/* The records are copied under their new rowids as text first, so that none collides with an old
 * one. `columns` are their others. */
static Names realignment(const Writer *w, const char *records, const char *columns,
                         const char *filter, const char *pairs) {
  const char *statements[] = {
      format(
          w->task,
          "INSERT INTO %s(k1, %s) SELECT CAST(m.now AS TEXT), %s\n    FROM (%s) m CROSS JOIN %s WHERE %s AND k1 = +m.was",
          records, columns, columns, pairs, records, filter),
      format(w->task, "DELETE FROM %s WHERE %s AND typeof(k1) = 'integer'", records, filter),
      format(w->task, "UPDATE %s SET k1 = CAST(k1 AS INTEGER) WHERE %s", records, filter)};
  Names names = {0};
  for (int i = 0; i < COUNT_OF(statements); i++) {
    names_add(w->task, &names, statements[i]);
  }
  return names;
}

Names ledger_realignment(const Writer *w, const Table *table) {
  return realignment(w, ledger_name(w, table),
                     format(w->task, "deletion, since, named, dangling, live, restamp%s",
                            reason_field(table, ", reason")),
                     "1", ledger_alignment(w, table));
}

static void add_realigner(Rules *rules, const Writer *w, const Table *table, const char *kind,
                          const char *when, Names statements) {
  Text body = text_new(w->task);
  add_statements(&body, statements);
  add_trigger(
      rules, w, kind, table,
      format(w->task, "INSTEAD OF INSERT ON %s", procedure_name(w, first_to_align(w, table))), when,
      &body);
}

static void add_link_realigner(Rules *rules, const Writer *w, const Relation *relation) {
  Task *task = w->task;
  const Table *table = relation->child;
  const char *links = links_name(w, relation);
  const char *print = link_print(w, relation, "c");
  const char *unlinked = is_unlinked(w, relation, "c");
  /* A plain DELETE records the children before they are unlinked. */
  const char *not_yet =
      format(task, "(%s) IS (%s)", link_values(w, relation, "c"), link_slots(w, relation, "r"));
  const char *pairs =
      pairing(w, table, format(task, "%s WHERE entry = 0", links), "print", print, unlinked);
  add_realigner(
      rules, w, table, format(task, "alignlinks%d", relation->id),
      end_is_astray(w, table, links, "entry = 0",
                    format(task, "(%s OR %s) AND %s = r.print", unlinked, not_yet, print)),
      realignment(w, links, format(task, "entry, parent, %s, print", link_slots(w, relation, NULL)),
                  "entry = 0", pairs));
}

static void add_caller(Rules *rules, const Writer *w, const Table *table, const char *kind,
                       const char *event, const char *condition) {
  const char *when = format(w->task, "NOT %s", is_any_turn(w));
  Text body = text_new(w->task);
  text_add(&body, "  %s;\n", align_call(w, table));
  add_trigger(rules, w, kind, table, table_event(w, event, in_base(table)),
              condition ? format(w->task, "%s AND %s", condition, when) : when, &body);
}

void add_align_rules(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  if (!needs_aligning(table)) return;
  for (int i = 0; i < table->parents.count; i++) {
    if (keeps_links(table->parents.items[i])) add_link_realigner(rules, w, table->parents.items[i]);
  }
  if (has_links(table)) {
    add_caller(rules, w, table, "alignupdate", "BEFORE UPDATE", NULL);
    add_caller(rules, w, table, "aligndelete", "BEFORE DELETE", NULL);
  }
  if (!has_stamp(table)) return;
  add_realigner(rules, w, table, "alignledger", ledger_is_misaligned(w, table),
                ledger_realignment(w, table));
  if (!has_links(table)) {
    add_caller(
        rules, w, table, "alignupdate",
        format(task, "BEFORE UPDATE OF \"%w\", rowid, _rowid_, oid", table->stamp.column->name),
        NULL);
  }
  const char *arrives_deleted = row_is_deleted(w, table, "new");
  add_caller(rules, w, table, "aligninsert", "BEFORE INSERT", arrives_deleted);
  Text body = text_new(task);
  text_add(&body, "  INSERT INTO %s(k1, live) VALUES (%s, %s) ON CONFLICT DO NOTHING;\n",
           ledger_name(w, table), name_part(w, in_base(table), IDENTITY, "new", 0),
           table->stamp.live_literal);
  add_trigger(rules, w, "adopt", table, table_event(w, "AFTER INSERT", in_base(table)),
              arrives_deleted, &body);
}
