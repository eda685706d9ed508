/* Injects each kind of fault into each case, in and out of a transaction, in both journal modes.
 *
 *   points=N  tries N chances of each such sweep, evenly spread; all of them if it has no more
 *   sites=N   also tries the first chance under each distinct N innermost calls of the extension
 *   share=N   makes only every Nth sweep
 *   seed=N    moves the spread and the share
 *   case=NAME, fault=NAME, at=N  narrow the run */
#include "test/fault/sweep/sites.h"
#include "test/fault/sweep/trial.h"
#include "test/support/random.h"

enum { COMMENTS_PER_POST = 3, MOST_CHANCES = 1 << 22 };

typedef struct {
  const char *name;
  FaultKind kind;
  bool lasting;
} Kind;

static const Kind kinds[] = {
    {"memory", FAULT_MEMORY, false},
    {"memory-lasting", FAULT_MEMORY, true},
    {"io", FAULT_IO, false},
    {"io-lasting", FAULT_IO, true},
    {"full", FAULT_FULL, false},
    {"full-lasting", FAULT_FULL, true},
    {"progress", FAULT_PROGRESS, false},
    {"progress-lasting", FAULT_PROGRESS, true},
    {"interrupt", FAULT_INTERRUPT, false},
};

static bool at_new_site[MOST_CHANCES];
static long surveyed, site_depth;
static unsigned surveyed_kind;
static Random spread;

static void survey_chance(void) {
  insist(++surveyed < MOST_CHANCES, "too many chances");
  at_new_site[surveyed] = site_is_new(surveyed_kind, site_depth);
}

static bool is_wanted(const char *argument, const char *name) {
  return text_equal(argument_text(argument, name), name);
}

static void sweep(const Scene *scene, const Kind *kind) {
  Fault fault = {.kind = kind->kind, .lasting = kind->lasting};
  bool by_site = site_depth > 0;
  fault.on_chance = by_site ? survey_chance : NULL;
  surveyed = 0;
  surveyed_kind = (unsigned)(kind - kinds) * 2 + scene->in_transaction;
  long chances = trial_count_chances(scene, fault);
  fault.on_chance = NULL;

  long points = argument_number("points", MOST_CHANCES);
  long stride = points && chances ? (chances + points - 1) / points : 0;
  long offset = stride ? (long)random_below(&spread, (size_t)stride) : 0;
  long only = argument_number("at", 0);
  for (fault.point = 1; fault.point <= chances; fault.point++) {
    bool chosen =
        (stride && fault.point % stride == offset) || (by_site && at_new_site[fault.point]);
    if (only ? fault.point != only : !chosen) continue;
    test_begin("case='%s' fault=%s at=%ld of %ld (%s, %s)", scene->subject->name, kind->name,
               fault.point, chances, scene->in_transaction ? "transaction" : "autocommit",
               scene->wal ? "WAL" : "journal");
    trial_run(scene, fault);
  }
}

static void sweep_scene(const Case *subject, bool wal, bool in_transaction) {
  size_t share = (size_t)argument_number("share", 1);
  Scene scene = {0};
  for (const Kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
    /* The journal mode changes only what happens on disk. */
    if (wal && kind->kind != FAULT_IO && kind->kind != FAULT_FULL) continue;
    if (!is_wanted("fault", kind->name) || (share > 1 && random_below(&spread, share))) continue;
    if (!scene.subject) scene = scene_rehearse(subject, wal, in_transaction);
    sweep(&scene, kind);
  }
  scene_clear(&scene);
}

int main(int argc, char **argv) {
  inject_install();
  workspace_enter(argc, argv);
  spread.state = (uint64_t)argument_number("seed", 1);
  site_depth = argument_number("sites", 0);
  scenes_prepare(COMMENTS_PER_POST);
  for (const Case *subject = cases; subject < cases + case_count; subject++) {
    if (!is_wanted("case", subject->name)) continue;
    for (int wal = 0; wal <= 1; wal++) {
      sweep_scene(subject, wal, false);
      if (!subject->autocommit_only) sweep_scene(subject, wal, true);
    }
  }
  trials_expect_few_stranded();
  return tests_report();
}
