# The Unicode tables, generated from the Unicode Character Database.
# The generator runs during the build, so a cross build sets HOST_CC.
HOST_CC ?= $(CC)
GENERATED_OBJECTS := $(BUILD)/generated/unicode_tables.o
UNICODE_TOOL_SOURCES := tools/unicode_tables.c tools/ucd_file.c impl/core/regex/char_set.c \
	impl/core/regex/set_table.c impl/core/base/memory.c impl/core/base/pages.c impl/core/base/system.c
UNICODE_HEADERS := impl/core/regex/unicode/unicode_tables.h impl/core/regex/char_set.h impl/core/base/memory.h \
	impl/core/base/pages.h impl/core/base/system.h

$(BUILD)/tools/unicode_tables: $(UNICODE_TOOL_SOURCES) $(UNICODE_HEADERS) tools/ucd_file.h impl/core/regex/set_table.h
	@mkdir -p $(@D)
	$(HOST_CC) $(LANGUAGE) $(WARNINGS) -O1 $(UNICODE_TOOL_SOURCES) -o $@

$(BUILD)/generated/unicode_tables.c: $(BUILD)/tools/unicode_tables $(wildcard $(UNICODE_DATA)/PropList.txt)
	@test -f $(UNICODE_DATA)/PropList.txt || { echo "No Unicode Character Database in $(UNICODE_DATA):" \
		"install unicode-data, or set UNICODE_DATA." >&2; exit 1; }
	@mkdir -p $(@D)
	$< $(UNICODE_DATA) > $@

$(BUILD)/generated/unicode_tables.o: $(BUILD)/generated/unicode_tables.c $(UNICODE_HEADERS)
	$(CC) $(LANGUAGE) $(WARNINGS) $(CFLAGS) $(VARIANT_FLAGS) -c $< -o $@
