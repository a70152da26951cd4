// czbench's readers. Input: a regex set; a ledger, with byte 2 before it; or machine.json, samples.csv and
// stages.csv, each followed by byte 1.
#include <unistd.h>

#include "harness/compare/comparison.h"
#include "harness/plan/regexset.h"
#include "harness/report/latex.h"
#include "harness/report/report.h"
#include "harness/track/review.h"
#include "tests/fuzz/fuzz.h"

static const char *const names[] = {"machine.json", "samples.csv", "stages.csv"};

static void write_tables(const document *report) {
    FILE *nowhere = fopen("/dev/null", "w");
    for (size_t index = 0; index < report->section_count; index++) {
        const table *next = report->sections[index].table;
        REQUIRE(next->cell_count % next->column_count == 0);
        table_write_markdown(nowhere, next);
        table_write_latex(nowhere, next);
        table_write_csv(nowhere, next);
    }
    fclose(nowhere);
}

static void read_results(workspace *space, fuzz_input rest) {
    char directory[] = P_tmpdir "/czgrep-fuzz-XXXXXX";
    REQUIRE(mkdtemp(directory));
    memory_file files[COUNT_OF(names)];
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        const fuzz_input part = take_until(&rest, 1);
        files[index] = memory_file_new(part.bytes, part.length);
        REQUIRE(symlink(files[index].path, text_format(&space->memory, "%s/%s", directory, names[index])) ==
                0);
    }
    document report;
    cz_error error;
    if (report_build(space, directory, &report, &error)) {
        write_tables(&report);
        if (comparison_build(space, &(string_list){(const char *[]){directory, directory}, 2}, &report,
                             &error)) {
            write_tables(&report);
        }
    }
    for (size_t index = 0; index < COUNT_OF(names); index++) {
        unlink(text_format(&space->memory, "%s/%s", directory, names[index]));
        memory_file_free(&files[index]);
    }
    rmdir(directory);
}

static void read_regexset(workspace *space, fuzz_input all) {
    memory_file file = memory_file_new(all.bytes, all.length);
    regexset set;
    cz_error error;
    for (size_t index = 0, count = regexset_load(space, file.path, &set, &error) ? set.count : 0;
         index < count && index < 4; index++) {
        REQUIRE(pattern_spelling(&set.patterns[index], "rg"));
        pattern_measure(&set.patterns[index], &error);
    }
    memory_file_free(&file);
}

static void read_ledger(workspace *space, fuzz_input all) {
    memory_file file = memory_file_new(all.bytes + 1, all.length - 1);
    ledger source;
    document page;
    cz_error error;
    if (ledger_load(space, file.path, false, &source, &error) && source.count) {
        review_build(space, &source, 2, &page);
        write_tables(&page);
    }
    memory_file_free(&file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    workspace space = {.documents = json_array(), .data = "/nonexistent"};
    (size && *data == 2              ? read_ledger
     : size && memchr(data, 1, size) ? read_results
                                     : read_regexset)(&space, (fuzz_input){data, size});
    workspace_close(&space);
    return 0;
}
