#include "ext/rules/steps/step_parts.h"

bool group_has_verb(Tables group, Verb verb) {
  for (int i = 0; i < group.count; i++) {
    const Table *table = group.items[i];
    if (table->missing) continue;
    if (verb == VERB_REMOVE ? table->removable
                            : has_stamp(table) || (verb == VERB_RESTORE && table->trash)) {
      return true;
    }
  }
  return false;
}

const char *procedure_name(const Writer *w, Tables group) {
  return format(w->task, "_tombstone_steps_%d", group.items[0]->id);
}

void add_call(Text *body, const Writer *w, Tables group, const char *step) {
  text_add(body, "  INSERT INTO %s%s VALUES (%s, '%s');\n", w->schema, procedure_name(w, group),
           w->op, step);
}

bool is_foreign_key_cycle(Tables group) {
  for (int i = 0; i < group.count; i++) {
    for (int j = 0; j < group.items[i]->parents.count; j++) {
      const Relation *relation = group.items[i]->parents.items[j];
      if (relation->key && relation->parent != relation->child &&
          relation->parent->rank == relation->child->rank)
        return true;
    }
  }
  return false;
}

void add_key_survey(Text *body, const Writer *w, Place place) {
  const Shape *shape = &place.table->shape;
  if (!has_flag(w, FLAG_KEYS) ||
      (!place.trash && name_width(place, IDENTITY) == 1 &&
       (shape->integer_key || !shape->rowid || is_keyless(place.table)))) {
    return;
  }
  text_add(body,
           "  UPDATE _tombstone_work SET row_key = (SELECT %s FROM %s c WHERE %s)\n    WHERE %s;\n",
           row_key(w, place, "c"), place_name(w, place),
           row_named_by(w, place, LOCATOR, "c", "_tombstone_work"),
           work_filter(w, place, NULL, NULL));
}

void add_tally(Text *body, const Writer *w, const char *count) {
  text_add(
      body,
      "  INSERT INTO _tombstone_work(op, t, aux) VALUES (%s, 0, %s)\n    %s aux = aux + excluded.aux;\n",
      w->op, count, on_work_conflict(w));
}

const char *changes_with_own_row(const Writer *w, const Table *table, const char *condition) {
  if (!w->stored) return "changes()";
  return format(w->task, "changes() + (SELECT count(*) FROM _tombstone_work WHERE %s AND via = %d)",
                work_filter(w, in_base(table), NULL, condition), VIA_STATEMENT);
}

const char *but_own_row(const Writer *w, const char *condition) {
  return w->stored ? format(w->task, "%s AND via >= 0", condition) : condition;
}

/* An upsert, since SQLite 3.31 cannot read a schema that has UPDATE ... FROM. */
void add_work_update(Text *body, const Writer *w, Place place, const char *columns,
                     const char *query, const char *assignments) {
  text_add(
      body,
      "  INSERT INTO _tombstone_work(op, t, %s, %s)\n    SELECT %s, %d, * FROM (%s) WHERE 1\n    %s %s;\n",
      key_slots(w, name_width(place, LOCATOR), NULL), columns, w->op, place_id(place), query,
      on_work_conflict(w), assignments);
}
