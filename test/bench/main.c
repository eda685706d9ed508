/* The benchmark: reads the options, and runs the jobs in a folder that it removes afterwards. */
#include "test/bench/blog.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ROW_STEP = 1000, OPEN_FOLDERS = 4 };

_Noreturn static void usage(void) {
  job_fail(
      "usage: bench --extension FILE --folder FOLDER [--only TEXT] [--answers-only] [--profile]\n"
      "             [--rows MULTIPLE_OF_%d] [--rounds 1..%d] [--save-as FILE] [--samples FOLDER]",
      ROW_STEP, MOST_ROUNDS);
}

static long positive_number(const char *text) {
  char *end = NULL;
  long number = strtol(text, &end, 10);
  if (*end || number < 1) usage();
  return number;
}

static Bench read_options(char **arguments) {
  Bench bench = {.only = "", .rows = 1000000, .rounds = 5};
  while (*arguments) {
    const char *name = *arguments++;
    if (text_equal(name, "--answers-only")) {
      bench.answers_only = true;
      continue;
    }
    if (text_equal(name, "--profile")) {
      bench.profile = true;
      continue;
    }
    const char *value = *arguments++;
    if (!value) usage();
    if (text_equal(name, "--extension")) {
      bench.extension = value;
    } else if (text_equal(name, "--folder")) {
      bench.folder = value;
    } else if (text_equal(name, "--only")) {
      bench.only = value;
    } else if (text_equal(name, "--save-as")) {
      bench.save_as = value;
    } else if (text_equal(name, "--samples")) {
      bench.samples = value;
    } else if (text_equal(name, "--rows")) {
      bench.rows = positive_number(value);
    } else if (text_equal(name, "--rounds")) {
      bench.rounds = positive_number(value);
    } else {
      usage();
    }
  }
  if (!bench.extension || !bench.folder) usage();
  if (bench.rows % ROW_STEP || bench.rounds > MOST_ROUNDS) usage();
  return bench;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk) {
  (void)status;
  (void)type;
  (void)walk;
  return remove(path);
}

static int run_jobs(Bench *bench) {
  job_report(
      bench,
      "SQLite %s, ROWS = %ld with a tenth deleted, WAL, synchronous = OFF, foreign keys on.\n"
      "Times are CPU time, and medians of %ld rounds.",
      sqlite3_libversion(), bench->rows, bench->rounds);
  bench_plain_writes(bench);
  bench_footprint(bench);
  bench_marking(bench);
  bench_reads(bench);
  bench_writes(bench);
  bench_growth(bench);
  bench_schema(bench);
  bench_memory(bench);
  bench_storage(bench);
  job_report(bench, "%s", "");
  return tally_report(&bench->tally);
}

static int save_data(const Bench *bench) {
  char *path = dataset_path(bench, &blog_soft_by_hand, bench->rows);
  if (rename(path, bench->save_as) != 0) job_fail("cannot create %s", bench->save_as);
  sqlite3_free(path);
  return EXIT_SUCCESS;
}

int main(int count, char **arguments) {
  if (count < 1) usage();
  Bench bench = read_options(arguments + 1);
  char *folder = text_format("%s/bench-data-XXXXXX", bench.folder);
  bench.folder = mkdtemp(folder);
  if (!bench.folder) job_fail("cannot create %s", folder);

  int status = bench.save_as ? save_data(&bench) : run_jobs(&bench);
  if (nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) != 0) {
    job_fail("cannot remove %s", folder);
  }
  sqlite3_free(folder);
  return status;
}
