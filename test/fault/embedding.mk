# Kinds of database, and the rest of SQLite's C interface. It is quick, so it has no fuller run.

EMBEDDING := $(BUILD)/fault-embedding
EMBEDDING_SOURCES := test/fault/embedding.c test/fault/inject/cases.c \
  $(wildcard test/fault/embedding/*.c test/fault/common/*.c)

$(EMBEDDING): $(call test_objects,$(EMBEDDING_SOURCES)) $(TEST_SUPPORT)
	$(LINK_TEST) -ldl

CHECKS += check-embedding
.PHONY: check-embedding
check-embedding: $(EXTENSION) $(EMBEDDING)
	@$(EMBEDDING) $(EXTENSION)
