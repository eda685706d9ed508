/* In stored format 1, the print of an unlinked child spelled a REAL with quote(), whose digits
 * differ between releases of SQLite. */
#ifndef TOMBSTONE_SETUP_MIGRATION_LINK_PRINTS_H
#define TOMBSTONE_SETUP_MIGRATION_LINK_PRINTS_H

#include "ext/catalog/catalog.h"

/* Rewrites such prints as link_print gives them now, and leaves others alone. It goes by their
 * text, since rowids may have changed. Call it before any rule
 * that compares prints is installed or run. */
void upgrade_link_prints(Task *task, const Catalog *catalog);

#endif
