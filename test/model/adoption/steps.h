/* What the owner does with the table once it is marked. Each step checks its outcome. */
#ifndef TEST_MODEL_ADOPTION_STEPS_H
#define TEST_MODEL_ADOPTION_STEPS_H

#include "test/model/adoption/owner.h"

void step_random(Owner *owner);
void step_purge_all(Owner *owner);

#endif
