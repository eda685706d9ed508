/* Groups of tests. Each finds the blog in BLOG_FILE, and leaves it as it is. */
#ifndef TEST_FAULT_EMBEDDING_EMBEDDING_H
#define TEST_FAULT_EMBEDDING_EMBEDDING_H

#include "test/fault/common/blog.h"

#define BLOG_FILE "blog.db"
#define COPY_FILE "copy.db"

enum { COMMENTS_PER_POST = 3 };

void test_collations(void);
void test_discarded_calls(void);
void test_enforcement(void);
void test_files(void);
void test_journal(void);
void test_large_batches(void);
void test_loading(void);
void test_masks(void);
void test_replicas(void);
void test_scripts(void);
void test_statements(void);

#endif
