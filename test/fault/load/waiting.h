/* Each statement that writes meets another writer, and must call the busy handler. */
#ifndef TEST_FAULT_LOAD_WAITING_H
#define TEST_FAULT_LOAD_WAITING_H

void test_waiting(const char *pragmas);

#endif
