#include "ext/rules/steps/closure.h"

#include "ext/base/graph.h"

/* An upsert, because the outer statement's conflict clause would override OR IGNORE. A row that is
 * restored alone, as an ancestor, may yet turn out to have a deletion to look for beneath it. */
#define KEEP_HIGHER_MODE                                                                           \
  "mode = excluded.mode, aux = excluded.aux\n"                                                     \
  "      WHERE excluded.mode > mode OR excluded.mode = mode AND aux = 0 AND excluded.aux > 0"

/* Beneath a carried row there may be two deletions to look for. `aux` keeps the later, which
 * carried it, and `was` has its own. */
#define KEEP_LATER_DELETION                                                                        \
  "mode = max(mode, excluded.mode), aux = iif(excluded." IS_RETURNING                              \
  ", max(aux, excluded.aux), excluded.aux)\n"                                                      \
  "      WHERE excluded.mode > mode OR excluded.aux > aux AND iif(" IS_RETURNING                   \
  ", excluded." IS_RETURNING ", excluded.mode = mode AND aux = 0)"

/* A row that is only stamped keeps its `aux`. */
#define KEEP_LAST_NUMBER                                                                           \
  "mode = max(mode, excluded.mode), aux = excluded.aux\n"                                          \
  "      WHERE excluded." IS_REMOVED

void edges_add(Task *task, Edges *edges, Edge edge) {
  PUSH(task, edges->items, edges->count, edge);
}

Edge edge_down(const Writer *w, const Relation *relation, Place parent, Place child) {
  return (Edge){.from = parent,
                .to = child,
                .from_row = "p",
                .to_row = "c",
                .joins = join_child(w, relation, parent, child),
                .via = relation->id};
}

Edge edge_up(const Writer *w, const Relation *relation, Place parent, Place child) {
  return (Edge){.from = child,
                .to = parent,
                .from_row = "c",
                .to_row = "p",
                .joins = join_parent(w, relation, parent, child),
                .via = VIA_UNKNOWN};
}

static const char *or_null(const char *expression) {
  return expression ? expression : "NULL";
}

static bool reaches_carried_rows(const Edge *edge) {
  return edge->was && edge->to.trash && has_stamp(edge->to.table);
}

const char *edge_statement(const Writer *w, const Edge *edge) {
  bool restoring = edge->aux || edge->was;
  const char *more = format(w->task, ", %s, %s", or_null(edge->aux), or_null(edge->was));
  return format(w->task,
                "INSERT INTO %s_tombstone_work(op, t, %s, mode, via%s)\n"
                "    SELECT w.op, %d, %s, %s, %d%s\n"
                "    FROM %s%s\n"
                "    WHERE %s AND %s\n"
                "    %s %s",
                w->schema, key_slots(w, name_width(edge->to, LOCATOR), NULL),
                restoring ? ", aux, was" : "", place_id(edge->to),
                name_list(w, edge->to, LOCATOR, edge->to_row), edge->mode, edge->via,
                restoring ? more : "", work_with_rows(w, edge->from, edge->from_row), edge->joins,
                work_filter(w, edge->from, "w", NULL), edge->when, on_work_conflict(w),
                reaches_carried_rows(edge) ? KEEP_LATER_DELETION : KEEP_HIGHER_MODE);
}

static void add_recursive_term(Text *sql, const Writer *w, const Edge *edge, int width) {
  text_add(sql, "    UNION SELECT %d", place_id(edge->to));
  for (int i = 0; i < width; i++) {
    bool used = i < name_width(edge->to, LOCATOR);
    text_add(sql, ", +%s", used ? name_part(w, edge->to, LOCATOR, edge->to_row, i) : "0");
  }
  text_add(sql,
           ", %s, %d, %s, %s\n"
           "    FROM _tombstone_walk w CROSS JOIN %s %s ON %s%s\n"
           "    WHERE w.t = %d AND %s\n",
           edge->mode, edge->via, or_null(edge->aux), or_null(edge->was), place_name(w, edge->from),
           edge->from_row, row_named_by(w, edge->from, LOCATOR, edge->from_row, "w"), edge->joins,
           place_id(edge->from), edge->when);
}

static const char *cycle_statement(const Writer *w, Edges cycle, bool numbered) {
  int width = 1;
  const char *merge = numbered ? KEEP_LAST_NUMBER : KEEP_HIGHER_MODE;
  Text starts = text_new(w->task);
  for (int i = 0; i < cycle.count; i++) {
    int needed = name_width(cycle.items[i].from, LOCATOR);
    if (needed > width) width = needed;
    if (reaches_carried_rows(&cycle.items[i])) merge = KEEP_LATER_DELETION;
    text_join(&starts, ", ", "%d", place_id(cycle.items[i].from));
  }
  const char *slots = key_slots(w, width, NULL);
  Text sql = text_new(w->task);
  text_add(&sql,
           "INSERT INTO %s_tombstone_work(op, t, %s, mode, via, aux, was)\n"
           "    WITH RECURSIVE _tombstone_walk AS (\n"
           "    SELECT t, %s, mode, via, aux, was FROM %s_tombstone_work"
           " WHERE op = %s AND t IN (%s)\n",
           w->schema, slots, slots, w->schema, w->op, text_of(&starts));
  for (int i = 0; i < cycle.count; i++) {
    add_recursive_term(&sql, w, &cycle.items[i], width);
  }
  text_add(&sql,
           "    ) SELECT %s, t, %s, mode, via, %s, was FROM _tombstone_walk WHERE 1\n    %s %s",
           w->op, slots, numbered ? "row_number() OVER ()" : "aux", on_work_conflict(w), merge);
  return text_of(&sql);
}

static int vertex_of(int *ids, int *count, Place place) {
  for (int i = 0; i < *count; i++) {
    if (ids[i] == place_id(place)) return i;
  }
  ids[*count] = place_id(place);
  return (*count)++;
}

Names closure_statements(const Writer *w, Edges edges, bool numbered) {
  Task *task = w->task;
  Names statements = {0};
  int vertex_count = 0;
  int *ids = task_alloc(task, (size_t)edges.count * 2, sizeof(int));
  Arc *arcs = task_alloc(task, (size_t)edges.count, sizeof(Arc));
  for (int i = 0; i < edges.count && !failed(task); i++) {
    arcs[i].from = vertex_of(ids, &vertex_count, edges.items[i].from);
    arcs[i].to = vertex_of(ids, &vertex_count, edges.items[i].to);
  }
  const int *ranks = graph_rank(task, vertex_count, arcs, edges.count);
  for (int rank = 0; rank < vertex_count && !failed(task); rank++) {
    Edges cycle = {0};
    for (int i = 0; i < edges.count; i++) {
      if (ranks[arcs[i].from] != rank || ranks[arcs[i].to] != rank) continue;
      edges_add(task, &cycle, edges.items[i]);
    }
    if (cycle.count) {
      const char *statement = cycle_statement(w, cycle, numbered);
      names_add(task, &statements, statement);
    }
    for (int i = 0; i < edges.count; i++) {
      if (ranks[arcs[i].from] != rank || ranks[arcs[i].to] == rank) continue;
      const char *statement = edge_statement(w, &edges.items[i]);
      names_add(task, &statements, statement);
    }
  }
  return statements;
}
