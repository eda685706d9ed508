/* A line on the terminal that shows long work going on. Without a terminal nothing is shown. */
#ifndef TOMBSTONE_CLI_PROGRESS_H
#define TOMBSTONE_CLI_PROGRESS_H

long long clock_ms(void);

/* Names the work that follows, such as "restoring". */
void progress_begin(const char *activity);

/* Call it often. `detail` may be NULL. */
void progress_show(const char *detail);

/* Takes the line away, before anything else is printed. */
void progress_clear(void);

#endif
