/* Calls that mark or relate tables while Tombstone is suspended. They wait for the sync. */
#ifndef TOMBSTONE_SETUP_DEFERRED_H
#define TOMBSTONE_SETUP_DEFERRED_H

#include "ext/setup/change.h"

typedef enum Deferrable { DEFER_ENABLE, DEFER_ENABLE_ALL, DEFER_RELATE } Deferrable;

/* If Tombstone is suspended, stores the call and returns its JSON; otherwise NULL. */
const char *defer_if_suspended(Setup *setup, Deferrable call, Values arguments);

/* Makes the stored calls, each as a change of its own. Adds their warnings, and one for a refusal.
 */
void run_deferred(Task *task, Names *warnings);

#endif
