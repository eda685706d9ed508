#define _GNU_SOURCE /* for dladdr */
#include "test/fault/sweep/sites.h"

#include "test/fault/common/workspace.h"

#include <dlfcn.h>
#include <stdint.h>
#include <unwind.h>

enum { ADDRESS_SLOTS = 1 << 16, SITE_SLOTS = 1 << 21 };

/* dladdr is slow, so its answers are kept. */
static bool is_in_extension(uintptr_t address) {
  static struct {
    uintptr_t address;
    bool inside;
  } known[ADDRESS_SLOTS];
  size_t slot = address % ADDRESS_SLOTS;
  if (known[slot].address != address) {
    Dl_info info;
    known[slot].address = address;
    known[slot].inside =
        dladdr((void *)address, &info) && text_equal(info.dli_fname, extension_path());
  }
  return known[slot].inside;
}

typedef struct {
  uint64_t hash;
  long frames_left;
} Site;

static _Unwind_Reason_Code add_frame(struct _Unwind_Context *frame, void *result) {
  Site *site = result;
  uintptr_t address = _Unwind_GetIP(frame);
  if (!is_in_extension(address)) return _URC_NO_REASON;
  site->hash = (site->hash ^ address) * 0x9e3779b97f4a7c15U;
  return --site->frames_left ? _URC_NO_REASON : _URC_END_OF_STACK;
}

bool site_is_new(unsigned kind, long depth) {
  static uint64_t seen[SITE_SLOTS];
  static size_t count;
  Site site = {(kind + 1ULL) * 0xff51afd7ed558ccdU, depth};
  _Unwind_Reason_Code reason = _Unwind_Backtrace(add_frame, &site);
  insist(reason == _URC_END_OF_STACK || !site.frames_left, "reading the call stack");
  uint64_t hash = site.hash;
  size_t slot = (size_t)(hash >> 32) % SITE_SLOTS;
  for (; seen[slot]; slot = (slot + 1) % SITE_SLOTS) {
    if (seen[slot] == hash) return false;
  }
  insist(++count < SITE_SLOTS, "too many call stacks");
  seen[slot] = hash;
  return true;
}
