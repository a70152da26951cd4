// The two CSV files of a results directory, as a whole.
#include "harness/results/rows.h"
#include "harness/support/files.h"

bool same_cell(const run_key *left, const run_key *right) {
    return text_equal(left->route, right->route) && text_equal(left->pattern_id, right->pattern_id) &&
           text_equal(left->corpus, right->corpus);
}

bool rows_load(arena *owner, const char *directory, row_set *rows, cz_error *error) {
    row_set read;
    if (!samples_read(owner, text_format(owner, "%s/samples.csv", directory), &read.samples,
                      &read.sample_count, error) ||
        !stages_read(owner, text_format(owner, "%s/stages.csv", directory), &read.stages, &read.stage_count,
                     error)) {
        return false;
    }
    // Stages are written just before their sample, so only the last profile's can be orphans.
    bool has_sample = false;
    const run_key last = read.stage_count ? read.stages[read.stage_count - 1].key : (run_key){"", "", "", 0};
    for (const sample *row = read.samples; row < END_OF(read.samples, read.sample_count); row++) {
        *APPEND(owner, rows->samples, rows->sample_count) = *row;
        has_sample |= row->kind == KIND_PROFILE && same_cell(&row->key, &last) && row->key.run == last.run;
    }
    for (size_t index = 0; index < read.stage_count; index++) {
        if (has_sample || !same_cell(&read.stages[index].key, &last) ||
            read.stages[index].key.run != last.run) {
            *APPEND(owner, rows->stages, rows->stage_count) = read.stages[index];
        }
    }
    return true;
}

bool rows_save(arena *owner, const char *directory, const row_set *rows, cz_error *error) {
    draft file;
    if (!draft_open(owner, text_format(owner, "%s/stages.csv", directory), &file, error)) {
        return false;
    }
    stages_write_header(file.stream);
    for (size_t index = 0; index < rows->stage_count; index++) {
        stage_write(file.stream, &rows->stages[index]);
    }
    if (!draft_close(&file, true, error) ||
        !draft_open(owner, text_format(owner, "%s/samples.csv", directory), &file, error)) {
        return false;
    }
    samples_write_header(file.stream);
    for (size_t index = 0; index < rows->sample_count; index++) {
        sample_write(file.stream, &rows->samples[index]);
    }
    return draft_close(&file, true, error);
}
