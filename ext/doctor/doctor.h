/* tombstone_doctor, and the warnings that marking a table gives. */
#ifndef TOMBSTONE_DOCTOR_DOCTOR_H
#define TOMBSTONE_DOCTOR_DOCTOR_H

#include "ext/doctor/findings.h"
#include "ext/setup/change.h"

/* Adds warnings about the tables that have just been marked. */
void doctor_advise(Setup *setup, Names tables);

Findings doctor_examine(Task *task, Connection *connection);

#endif
