/* Calls the families of findings. Programs read warnings by position, so a new family goes last. */
#include "ext/doctor/doctor.h"

#include "ext/catalog/shadows.h"
#include "ext/doctor/families.h"

static void check_schema(Findings *findings, Task *task, const Catalog *catalog,
                         const Table *table) {
  Writer w = stored_writer(task, catalog);
  doctor_unmarked_children(findings, task, table);
  if (!has_stamp(table)) return;
  doctor_uniques(findings, &w, table);
  doctor_views(findings, task, catalog, table);
}

static void check_rows(Findings *findings, const Writer *w, const Table *table) {
  if (table->retention) doctor_retention(findings, w, table);
  if (!has_stamp(table)) return;
  doctor_stamps(findings, w, table);
  doctor_orphans(findings, w, table);
}

static Survey start_survey(Task *task, const Catalog *catalog) {
  size_t count = (size_t)catalog->present_count;
  Survey survey = {catalog, task_alloc(task, count, sizeof(bool)),
                   task_alloc(task, count, sizeof(bool)), task_alloc(task, count, sizeof(bool))};
  Names shadows = shadow_tables(task, catalog);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    survey.exempt[i] = table->bypassed || (!table->marked && names_find(shadows, table->name) >= 0);
  }
  return survey;
}

/* What the application's own design may make a delete or an undo get wrong. */
static void check_hazards(Findings *findings, Task *task, const Survey *survey) {
  const Catalog *catalog = survey->catalog;
  Writer w = direct_writer(task, catalog);
  if (!failed(task)) doctor_undeclared_children(findings, task, survey);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (!survey->examined[i]) continue;
    doctor_reusable_keys(findings, &w, table, survey->has_undeclared_child[i]);
    doctor_other_tombstone(findings, &w, table);
    doctor_held_key(findings, task, table);
    if (!has_stamp(table)) continue;
    doctor_uniques_on_stamp(findings, task, table);
    doctor_implausible_times(findings, &w, table);
  }
  if (!failed(task)) doctor_triggers(findings, task, survey);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    if (survey->examined[i]) doctor_tool_table(findings, task, catalog->tables.items[i]);
  }
}

void doctor_advise(Setup *setup, Names tables) {
  Task *task = setup->task;
  const Catalog *catalog = setup->catalog;
  if (failed(task)) return;
  Findings findings = {0};
  Survey survey = start_survey(task, catalog);
  for (int i = 0; i < tables.count && !failed(task); i++) {
    const Table *table = catalog_find(catalog, tables.items[i]);
    survey.examined[table->position] = true;
    check_schema(&findings, task, catalog, table);
  }
  check_hazards(&findings, task, &survey);
  for (int i = 0; i < findings.count; i++) {
    setup_warn(setup, findings.items[i].message);
  }
}

/* A fix that names a virtual table would reach the application's own table of that name. */
static void withhold_misdirected_fix(Task *task, const Catalog *catalog, Finding *finding) {
  for (int kind = 0; kind < KIND_COUNT && finding->table && finding->fix; kind++) {
    const char *name = format(task, "%s%s", finding->table, kind_suffixes[kind]);
    if (reads_table(task, finding->fix, name) &&
        is_hidden(task, catalog, finding->table, (Kind)kind)) {
      finding->fix = NULL;
    }
  }
}

Findings doctor_examine(Task *task, Connection *connection) {
  Findings findings = {0};
  doctor_authorizer(&findings, task, connection);
  Catalog *catalog = connection_refresh(task, connection);
  if (!catalog || !catalog->installed) return findings;
  doctor_stranded_rows(&findings, task, catalog);
  doctor_losses(&findings, task, catalog);
  doctor_sync(&findings, task, catalog);
  if (catalog->suspended || catalog->loss_count ||
      !schema_find(&catalog->schema, "_tombstone_work"))
    return findings;
  Writer w = direct_writer(task, catalog);
  Survey survey = start_survey(task, catalog);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (!table->marked || table->drift) continue;
    survey.examined[i] = true;
    check_schema(&findings, task, catalog, table);
    doctor_indexes(&findings, task, table);
    check_rows(&findings, &w, table);
  }
  check_hazards(&findings, task, &survey);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (survey.examined[i] && table->trash) doctor_doubled_rows(&findings, &w, table);
  }
  doctor_doubled_log(&findings, &w);
  for (int i = 0; i < findings.count; i++) {
    withhold_misdirected_fix(task, catalog, &findings.items[i]);
  }
  return findings;
}
