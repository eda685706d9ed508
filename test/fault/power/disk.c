#include "test/fault/power/disk.h"

#include "test/fault/common/workspace.h"

#include <string.h>

enum { SECTOR = 512 };

/* One file, as it is being put together. */
typedef struct {
  Bytes bytes;
  size_t capacity;
  Random *random;
  size_t lost_percent, torn_percent; /* of the unsynced events */
} Image;

static void fill_with_noise(Image *image, size_t from, size_t to) {
  for (size_t at = from; at < to; at += sizeof(uint64_t)) {
    uint64_t noise = random_next(image->random);
    memcpy(image->bytes.data + at, &noise, to - at < sizeof noise ? to - at : sizeof noise);
  }
}

static void resize(Image *image, size_t size) {
  if (size > image->capacity) {
    image->capacity = 2 * size;
    image->bytes.data = must_allocate(sqlite3_realloc64(image->bytes.data, image->capacity));
  }
  fill_with_noise(image, image->bytes.size, size);
  image->bytes.size = size;
}

static void write_bytes(Image *image, size_t offset, Bytes written, bool torn) {
  size_t end = offset + written.size;
  if (end > image->bytes.size) resize(image, end);
  for (size_t from = offset, to = 0; from < end; from = to) {
    to = (from / SECTOR + 1) * SECTOR;
    if (to > end) to = end;
    if (!torn || random_chance(image->random, 50)) {
      memcpy(image->bytes.data + from, written.data + (from - offset), to - from);
    } else if (random_chance(image->random, 50)) {
      fill_with_noise(image, from, to);
    }
  }
}

static void apply(Image *image, const Event *event, bool torn) {
  if (event->kind == EVENT_WRITE) write_bytes(image, event->offset, event->written, torn);
  if (event->kind == EVENT_TRUNCATE) resize(image, event->offset);
  if (event->kind == EVENT_DELETE) resize(image, 0);
}

/* Empties the list, in a random order. */
static void apply_some(Image *image, const Event **unsynced, size_t *count) {
  while (*count > 0) {
    size_t next = random_below(image->random, *count);
    const Event *event = unsynced[next];
    unsynced[next] = unsynced[--*count];
    if (random_chance(image->random, image->lost_percent)) continue;
    apply(image, event, random_chance(image->random, image->torn_percent));
  }
}

static void replay(Image *image, const Recording *recording, FileKind file, size_t moment) {
  size_t synced = 0;
  for (size_t i = 0; i < moment; i++) {
    if (recording->events[i].file == file && recording->events[i].kind == EVENT_SYNC) synced = i;
  }
  const Event **unsynced = must_allocate(sqlite3_malloc64((moment + 1) * sizeof *unsynced));
  size_t count = 0;
  for (size_t i = 0; i < moment; i++) {
    const Event *event = &recording->events[i];
    if (event->file != file) continue;
    if (i < synced) {
      apply(image, event, false);
    } else if (event->kind != EVENT_DELETE) {
      unsynced[count++] = event;
    } else if (random_chance(image->random, image->lost_percent)) {
      break; /* The name still leads to the old file, which later writes did not go to. */
    } else {
      count = 0;
      apply(image, event, false);
    }
  }
  apply_some(image, unsynced, &count);
  sqlite3_free(unsynced);
}

void disk_cut(const Recording *recording, size_t moment, Random *random) {
  /* At a middling rate alone, a commit of many writes would never land, nor be wholly lost. */
  static const size_t lost_percents[] = {0, 0, 3, 50, 97, 100};
  static const size_t torn_percents[] = {0, 0, 3, 50};
  remove_database(RECORDED_FILE);
  for (FileKind file = 0; file < FILE_KINDS; file++) {
    Image image = {.random = random};
    image.lost_percent = RANDOM_ITEM(random, lost_percents);
    image.torn_percent = RANDOM_ITEM(random, torn_percents);
    write_bytes(&image, 0, recording->start[file], false);
    replay(&image, recording, file, moment);
    if (image.bytes.size) write_whole_file(file_names[file], image.bytes.data, image.bytes.size);
    sqlite3_free(image.bytes.data);
  }
}

size_t disk_pick_moment(const Recording *recording, Random *random) {
  size_t moment = random_below(random, recording->count + 1);
  if (random_chance(random, 50)) return moment;
  /* Nearly all events are writes, but the others are where a commit takes effect. So half of the
   * cuts come just before or after one of those. */
  size_t seen = 0;
  for (size_t i = 0; i < recording->count; i++) {
    if (recording->events[i].kind == EVENT_WRITE || random_below(random, ++seen) != 0) continue;
    moment = i + random_below(random, 2);
  }
  return moment;
}
