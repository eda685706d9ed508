/* The TEMP objects by which plain SQL sees the state of a connection that has the extension. Stored
 * rules cannot, since they must run without it. */
#ifndef TOMBSTONE_SETUP_TEMP_OBJECTS_H
#define TOMBSTONE_SETUP_TEMP_OBJECTS_H

#include "ext/setup/connection.h"

/* Brings them in line with the schema, unless that could stop a running statement. If it cannot,
 * plain SQL acts as it does without the extension, and the next call tries again. */
void temp_objects_refresh(Connection *connection);

/* Switches hide_deleted on or off. On failure the setting stays as it was. */
void temp_objects_hide(Task *task, Connection *connection, bool on);

/* Drops the views of hide_deleted until the next refresh, since SQLite renames no table or column
 * while they stand. If that could stop a running statement they stay, and with `must` it fails. */
void temp_objects_lift(Task *task, Connection *connection, bool must);

#endif
