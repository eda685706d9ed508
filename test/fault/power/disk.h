/* What a disk may hold when the power fails.
 *
 * All that was done to a file before its last sync is there. Each later write or truncation may be
 * lost, and they land in any order. A write may be torn: each of its sectors is then old, new or
 * noise. A file that has grown has noise where nothing landed. A deletion may be lost too. Bytes
 * that no write touched are safe, as SQLite assumes by default ("powersafe overwrite"). */
#ifndef TEST_FAULT_POWER_DISK_H
#define TEST_FAULT_POWER_DISK_H

#include "test/fault/power/recorder.h"
#include "test/support/random.h"

/* Draws how many of the events happen before the cut: from none to all. */
size_t disk_pick_moment(const Recording *recording, Random *random);

/* Replaces the recorded files with what a cut at that moment might leave. */
void disk_cut(const Recording *recording, size_t moment, Random *random);

#endif
