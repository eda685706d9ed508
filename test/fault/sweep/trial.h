/* One fault in one scene, and all that must hold afterwards. */
#ifndef TEST_FAULT_SWEEP_TRIAL_H
#define TEST_FAULT_SWEEP_TRIAL_H

#include "test/fault/inject/scene.h"

void trial_run(const Scene *scene, Fault fault);

/* Goes the same way, with a fault that has no point. */
long trial_count_chances(const Scene *scene, Fault fault);

void trials_expect_few_stranded(void);

#endif
