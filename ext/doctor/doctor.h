/* tombstone_doctor, and the warnings that marking a table gives. */
#ifndef TOMBSTONE_DOCTOR_DOCTOR_H
#define TOMBSTONE_DOCTOR_DOCTOR_H

#include "ext/doctor/findings.h"
#include "ext/setup/connection.h"

/* What to warn of when these tables have just been marked. */
void doctor_design(Findings *findings, Task *task, const Catalog *catalog, Names tables);

Findings doctor_examine(Task *task, Connection *connection);

#endif
