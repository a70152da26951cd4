// The CSV files of a results directory, as a whole.
#include "harness/results/rows.h"
#include "harness/support/files.h"

bool same_cell(const run_key *left, const run_key *right) {
    return text_equal(left->route, right->route) && text_equal(left->pattern_id, right->pattern_id) &&
           text_equal(left->corpus, right->corpus);
}

// samples.csv and then control.csv, which a directory may lack.
static bool samples_load(arena *owner, const char *directory, sample **rows, size_t *count, cz_error *error) {
    const char *paths[] = {text_format(owner, "%s/samples.csv", directory),
                           text_format(owner, "%s/control.csv", directory)};
    *rows = NULL;
    *count = 0;
    for (size_t place = 0; place < (file_exists(paths[1]) ? 2U : 1U); place++) {
        sample *own;
        size_t own_count;
        if (!samples_read(owner, paths[place], &own, &own_count, error)) {
            return false;
        }
        for (size_t index = 0; index < own_count; index++) {
            *APPEND(owner, *rows, *count) = own[index];
        }
    }
    return true;
}

bool rows_load(arena *owner, const char *directory, row_set *rows, cz_error *error) {
    row_set read;
    if (!samples_load(owner, directory, &read.samples, &read.sample_count, error) ||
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

static bool save_samples(arena *owner, const char *directory, const row_set *rows, bool controls,
                         cz_error *error) {
    draft file;
    if (!draft_open(owner, text_format(owner, "%s/%s.csv", directory, controls ? "control" : "samples"),
                    &file, error)) {
        return false;
    }
    samples_write_header(file.stream);
    for (const sample *row = rows->samples; row < END_OF(rows->samples, rows->sample_count); row++) {
        if (cell_kind_is_control(row->kind) == controls) {
            sample_write(file.stream, row);
        }
    }
    return draft_close(&file, true, error);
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
    return draft_close(&file, true, error) && save_samples(owner, directory, rows, true, error) &&
           save_samples(owner, directory, rows, false, error);
}
