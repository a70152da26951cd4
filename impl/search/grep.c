#include "search/grep.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/bits.h"
#include "core/base/clock.h"
#include "core/base/limits.h"
#include "output/draft.h"
#include "output/json_writer.h"
#include "output/ordered_output.h"

// Finished files wait in these for a slow one before them.
enum { SLOTS_PER_THREAD = 16 };

typedef struct {
    const grep_options *options;
    print_options print;
    print_options print_named; // for a file that is not found in a directory or an archive
    const grep_listener *listener;
    search *searcher;
    span_pattern *spans;
    sorted_walk walk;
    output_order order;
    struct stat output_file; // st_nlink is 0 unless lines are printed to a regular file
    uint64_t claimed;
    bool selected;
    search_statistics statistics;
} grep;

typedef struct {
    const grep *owner;
    file_output out;
    walk_entry entry;
    line_printer printer;
    span_finder *spans;
    char *member_name;
    file_report report; // of the file, or of its current member
    cz_error error;
    bool is_member, selected;
    search_statistics statistics;     // of the file's texts so far
    uint64_t started, printed_before; // when the current one began
} task;

static void *task_new(void *context) {
    task *fresh = memory_new(1, sizeof *fresh);
    fresh->owner = context;
    return fresh;
}

static void task_free(void *context, void *slot) {
    (void)context;
    task *done = slot;
    free(done->entry.path);
    free(done->member_name);
    span_finder_free(done->spans);
    buffer_free(&done->out.kept);
    free(done);
}

static task_status claim(void *context, void *slot, cz_error *error) {
    (void)error;
    grep *self = context;
    task *current = slot;
    free(current->entry.path);
    if (!sorted_walk_next(&self->walk, &current->entry)) {
        current->entry.path = NULL;
        return TASK_NONE;
    }
    file_output_begin(&current->out, &self->order, self->claimed++, &current->printer.has_group);
    return sorted_walk_is_over(&self->walk) ? TASK_LAST : TASK_OK;
}

// Printing a file into itself could fill the disk.
static bool is_the_output(const grep *self, const char *path) {
    struct stat status;
    return self->output_file.st_nlink && (path ? stat(path, &status) : fstat(STDIN_FILENO, &status)) == 0 &&
           status.st_dev == self->output_file.st_dev && status.st_ino == self->output_file.st_ino;
}

static const char *name_of(const task *current) {
    const walk_entry *entry = &current->entry;
    return entry->shown_name ? entry->shown_name : entry->path ? entry->path : current->owner->options->label;
}

static bool needs_lines(const print_options *print) {
    return !print_is_silent(print) || print->binary == BINARY_SKIPPED || print->counts_matches;
}

static bool keeps_statistics(const grep_options *options) {
    return options->writes_json || options->writes_statistics;
}

static bool is_reported(const grep *self, const file_report *report) {
    return report->name && (self->listener->wants_every_file || report->error || report->withheld ||
                            report->result.text.replaced || has_doubts(&report->result.doubts));
}

// Passes on the output so far, and then the report. It must be the file's turn.
static bool deliver(task *current, cz_error *error) {
    const grep *self = current->owner;
    output_order *order = current->out.order;
    const bool reported = is_reported(self, &current->report);
    file_output_deliver(&current->out);
    order->has_group |= current->report.withheld;
    if (!(reported || self->print.line_buffered ? output_flush : output_check)(order->out, error)) {
        return false;
    }
    if (reported) {
        self->listener->report(self->listener->context, &current->report);
    }
    return true;
}

// An archive may have any number of reports, so only its last is kept for the commit. Returns whether to go
// on.
static bool pass_on_report(task *current) {
    const bool goes_on = !current->out.own.failure &&
                         (!is_reported(current->owner, &current->report) ||
                          (file_output_await_turn(&current->out) && deliver(current, &(cz_error){0})));
    // Output that fails for want of memory is the commit's to report.
    if (current->out.own.failure != ENOMEM) {
        current->report = (file_report){0};
    }
    return goes_on;
}

// A member's name is its archive's and then `suffix`.
static const char *name_text(task *current, const char *suffix) {
    if (!*suffix) {
        return name_of(current);
    }
    const size_t size = strlen(name_of(current)) + strlen(suffix) + 1;
    free(current->member_name);
    current->member_name = memory_new(size, 1);
    snprintf(current->member_name, size, "%s%s", name_of(current), suffix);
    return current->member_name;
}

static const line_sink *begin_text(void *context, const char *suffix, uint64_t size) {
    task *current = context;
    const grep *self = current->owner;
    const grep_options *options = self->options;
    if (current->report.name) {
        pass_on_report(current);
    }
    const char *name = name_text(current, suffix);
    current->is_member = *suffix;
    const bool shows_name =
        options->names == NAMES_IF_MANY
            ? current->is_member || options->walk.operand_count > 1 || current->entry.is_found
            : options->names == NAMES_ALWAYS;
    // An earlier member's lines are a group that this one's are kept apart from.
    const bool has_group = current->printer.has_group;
    const bool is_named = !current->is_member && !current->entry.is_found;
    if (keeps_statistics(options)) {
        current->started = clock_nanoseconds();
        current->printed_before = output_size(&current->out.own);
    }
    printer_init(&current->printer, is_named ? &self->print_named : &self->print, &current->out.own,
                 (text_heading){name, shows_name, size}, current->spans);
    current->printer.has_group = has_group;
    printer_allow_drafts(&current->printer);
    current->report = (file_report){.name = name, .searcher = self->searcher};
    return needs_lines(&self->print) ? &current->printer.sink : NULL;
}

// Tells the writer of the text's end, and adds to the task's statistics.
static void end_with_statistics(task *current, text_outcome outcome) {
    const line_printer *printer = &current->printer;
    const search_result *result = &current->report.result;
    // How far a search reads past the last line that it needs depends on the threads.
    const bool has_stopped = printer_is_done(printer);
    search_statistics text = {.nanoseconds = clock_nanoseconds() - current->started,
                              .searches = result->engine != NULL,
                              .searches_with_match = outcome.has_line,
                              .bytes_searched =
                                  has_stopped ? printer->last_selected_end : result->text_length,
                              .bytes_printed = output_size(&current->out.own) - current->printed_before,
                              .selected = outcome.selected + printer->writer.tally.surplus,
                              .matches = printer->writer.tally.matches};
    text.bytes_skipped = min_size(result->bytes_skipped, text.bytes_searched);
    outcome.statistics = &text;
    printer_end(printer, &outcome);
    // ripgrep leaves out the message that holds the figure.
    if (!current->owner->options->writes_json) {
        text.bytes_printed = output_size(&current->out.own) - current->printed_before;
    }
    statistics_add(&current->statistics, &text);
}

// Completes the report, and tells the writer. Unless `done`, current->error is filled.
static void close_text(task *current, bool done) {
    const grep *self = current->owner;
    const print_options *print = &self->print;
    line_printer *printer = &current->printer;
    file_report *report = &current->report;
    uint64_t *selected = &report->result.selected;
    printer_release(printer);
    *selected = needs_lines(print) ? printer_count(printer) : min_size(*selected, print->most);
    current->error.file = report->name;
    report->error = done ? NULL : &current->error;
    report->withheld = printer_withheld(printer);
    // A line before damage is selected all the same, but a count would be wrong.
    const bool has_line = *selected && (done || current->error.kind == ERROR_DAMAGED);
    // GNU grep counts a directory that it cannot read as a file without lines.
    const bool counted = done || current->entry.cause == EISDIR || self->options->grep_per_file;
    current->selected |= has_line;
    const text_outcome outcome = {*selected, has_line, counted, NULL};
    if (keeps_statistics(self->options)) {
        end_with_statistics(current, outcome);
    } else {
        printer_end(printer, &outcome);
    }
}

static member_choice choose_member(const void *context, const char *path) {
    return walk_choose_member(context, path);
}

static bool end_text(void *context, const search_result *result, const cz_error *error) {
    task *current = context;
    current->report.result = *result;
    if (error) {
        current->error = *error;
    }
    close_text(current, !error);
    return (!current->is_member || pass_on_report(current)) &&
           !(current->selected && current->owner->options->mode == SHOW_NOTHING);
}

static void hear_remark(void *context, const char *remark) {
    task *current = context;
    pass_on_report(current);
    current->report = (file_report){
        .name = name_of(current), .searcher = current->owner->searcher, .result.doubts.remark = remark};
}

static bool can_be_searched(task *current) {
    const walk_entry *entry = &current->entry;
    if (entry->cause) {
        return entry->is_loop ? error_set(&current->error, ERROR_SYSTEM, "warning: recursive directory loop")
                              : error_system(&current->error, entry->cause, NULL);
    }
    return !is_the_output(current->owner, entry->path) ||
           error_set(&current->error, ERROR_SYSTEM, "input file is also the output");
}

static bool work(void *context, void *slot, cz_error *error) {
    (void)error;
    const grep *self = context;
    const print_options *print = &self->print;
    task *current = slot;
    const char *path = current->entry.path;
    if (self->spans && !current->spans) {
        current->spans = span_finder_new(self->spans);
    }
    current->selected = current->printer.has_group = false;
    current->report = (file_report){0};
    current->statistics = (search_statistics){0};
    const bool sound = can_be_searched(current);
    if (!sound || print->most == 0) {
        begin_text(current, "", 0);
        current->report.is_warning =
            current->entry.is_loop || (self->options->grep_per_file && current->entry.cause == EISDIR);
        close_text(current, sound);
        return true;
    }
    // Standard input may be named twice.
    const off_t origin =
        !path && file_output_await_turn(&current->out) ? lseek(STDIN_FILENO, 0, SEEK_CUR) : -1;
    const member_filter filter = {&self->options->walk, choose_member, current->entry.choice,
                                  current->entry.member};
    const grep_mode mode = self->options->mode;
    const bool ignores_empty =
        mode != SHOW_COUNTS && mode != SHOW_OTHER_FILES && !keeps_statistics(self->options);
    search_texts(self->searcher, path,
                 &(text_visitor){current, self->options->walk.opens_archives ? &filter : NULL, begin_text,
                                 end_text, hear_remark, ignores_empty});
    const search_result *result = &current->report.result;
    // The next reader of a shared file goes on after the last selected line.
    if (result->engine && !current->report.error && origin >= 0 && !print_is_silent(print) &&
        result->selected == print->most && result->format == FORMAT_PLAIN && !result->text.converted_from) {
        lseek(STDIN_FILENO, origin + (off_t)current->printer.last_selected_end, SEEK_SET);
    }
    return true;
}

static task_status commit(void *context, void *slot, cz_error *error) {
    grep *self = context;
    task *current = slot;
    if (!deliver(current, error)) {
        return TASK_FAILED;
    }
    self->selected |= current->selected;
    if (keeps_statistics(self->options)) {
        statistics_add(&self->statistics, &current->statistics);
    }
    if (self->options->search.progress) {
        self->options->search.progress->files++;
    }
    self->order.has_group &= !self->options->grep_per_file;
    if (self->selected && self->options->mode == SHOW_NOTHING && !self->options->grep_per_file) {
        return TASK_LAST;
    }
    file_output_end(&current->out);
    return TASK_OK;
}

static void interrupt(void *context) {
    output_order_stop(&((grep *)context)->order);
}

static print_options print_options_for(const grep_options *options) {
    print_options print = options->print;
    print.style.invert = options->search.invert;
    print.style.null_data = options->search.regex.null_data;
    static const writer_methods *const writers[] = {[SHOW_LINES] = &lines_writer,
                                                    [SHOW_COUNTS] = &counts_writer,
                                                    [SHOW_MATCHING_FILES] = &matching_files_writer,
                                                    [SHOW_OTHER_FILES] = &other_files_writer,
                                                    [SHOW_NOTHING] = &quiet_writer};
    // With -m0, GNU grep prints no count.
    print.writer = options->mode == SHOW_COUNTS && !print.most ? &quiet_writer : writers[options->mode];
    print.style.records = options->search.record_start != NULL;
    if (options->mode == SHOW_LINES && options->writes_json) {
        print.writer = &json_writer;
        print.style.only_matching = false;
        print.style.byte_offsets = true;
        print.group_separator = NULL;
        print.notes_nul = print.binary != BINARY_AS_TEXT && !print.style.null_data;
    } else if (options->mode == SHOW_LINES && style_has_columns(&print.style)) {
        print.writer = &column_writer;
    }
    print.counts_matches = keeps_statistics(options) && print.writer != &json_writer;
    if (print_is_silent(&print)) {
        print.before = print.after = 0;
        print.most = options->mode == SHOW_COUNTS ? print.most : print.most > 0;
    }
    return print;
}

// JSON can hold any bytes, so the lines of a binary file that the user has named are written, as by ripgrep.
static print_options print_options_for_named(print_options print) {
    if (print.writer == &json_writer && print.binary == BINARY_WITHHELD) {
        print.binary = BINARY_AS_TEXT;
    }
    return print;
}

static bool needs_spans(const print_options *print) {
    return print->counts_matches || print->writer == &json_writer ||
           (!print_is_silent(print) && style_needs_spans(&print->style));
}

static void write_statistics(const grep *self, output *out, uint64_t nanoseconds) {
    if (self->options->writes_json) {
        json_write_summary(out, &self->statistics, nanoseconds);
    } else {
        statistics_write(out, &self->statistics, nanoseconds,
                         self->print.style.records ? "records" : "lines");
    }
}

bool grep_run(const regex_source *patterns, size_t count, const grep_options *options, output *out,
              const grep_listener *listener, bool *selected, cz_error *error) {
    grep self = {.options = options,
                 .print = print_options_for(options),
                 .listener = listener,
                 .walk = {.walk.options = &options->walk, .order = options->order}};
    const uint64_t started = keeps_statistics(options) ? clock_nanoseconds() : 0;
    self.print_named = print_options_for_named(self.print);
    self.order = output_order_new(out, &self.print);
    search_options searching = options->search;

    searching.enough = self.print.most == UINT64_MAX ? 0 : self.print.most;
    searching.needs_spans = needs_spans(&self.print);
    if (print_is_silent(&self.print) || self.print.most <= 1 ||
        fstat(out->descriptor, &self.output_file) != 0 || !S_ISREG(self.output_file.st_mode)) {
        self.output_file.st_nlink = 0;
    }
    self.searcher = search_new(patterns, count, &searching, error);
    cz_error warning;
    if (self.searcher && search_warning(self.searcher)) {
        error_set(&warning, ERROR_USAGE, "warning: %s", search_warning(self.searcher));
        listener->report(listener->context, &(file_report){.error = &warning, .is_warning = true});
    }
    bool done =
        self.searcher && (!searching.needs_spans || (self.spans = search_spans(self.searcher, error)));
    if (done && (self.print.most > 0 || options->mode == SHOW_OTHER_FILES || options->grep_per_file)) {
        // -q must not wait for a later file, which may never end.
        const uint32_t threads =
            options->mode == SHOW_NOTHING ? 1 : threads_within_descriptors(search_threads(self.searcher));
        const pool_tasks tasks = {&self, task_new, task_free, claim, work, commit, interrupt};
        done = pool_run(
            &tasks,
            (pool_size){threads, SLOTS_PER_THREAD * threads, search_budget(self.searcher), false, 0, NULL},
            NULL, error);
    }
    if (self.searcher && !thread_budget_check(search_budget(self.searcher), &warning)) {
        listener->report(listener->context, &(file_report){.error = &warning, .is_warning = true});
    }
    if (done && keeps_statistics(options)) {
        write_statistics(&self, out, clock_nanoseconds() - started);
    }
    *selected = self.selected;
    sorted_walk_release(&self.walk);
    span_pattern_free(self.spans);
    search_free(self.searcher);
    return done;
}
