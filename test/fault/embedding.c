/* The extension among the rest of SQLite's C interface, and in every kind of database. */
#include "test/fault/embedding/embedding.h"

int main(int argc, char **argv) {
  insist(sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 1) == SQLITE_OK, "counting memory");
  workspace_enter(argc, argv);
  blog_create_file(BLOG_FILE, "", COMMENTS_PER_POST);
  test_collations();
  test_discarded_calls();
  test_enforcement();
  test_files();
  test_journal();
  test_large_batches();
  test_loading();
  test_masks();
  test_replicas();
  test_scripts();
  test_statements();
  test_begin("memory");
  expect(sqlite3_memory_used() == 0, "%lld bytes leak", sqlite3_memory_used());
  return tests_report();
}
