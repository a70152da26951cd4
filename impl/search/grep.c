#include "search/grep.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "output/ordered_output.h"

// Finished files wait in these for a slow one before them.
enum { SLOTS_PER_THREAD = 16 };

typedef struct {
    const grep_options *options;
    print_options print;
    const grep_listener *listener;
    search *searcher;
    span_pattern *spans;
    tree_walk walk;
    output_order order;
    struct stat output_file; // st_nlink is 0 unless lines are printed to a regular file
    uint64_t claimed;
    bool selected;
} grep;

typedef struct {
    file_output out;
    walk_entry entry;
    line_printer printer;
    span_finder *spans;
    file_report report;
    cz_error error;
} task;

static void *task_new(void *context) {
    (void)context;
    return memory_new(1, sizeof(task));
}

static void task_free(void *context, void *slot) {
    (void)context;
    task *done = slot;
    free(done->entry.path);
    span_finder_free(done->spans);
    buffer_free(&done->out.kept);
    free(done);
}

static task_status claim(void *context, void *slot, cz_error *error) {
    (void)error;
    grep *self = context;
    task *current = slot;
    free(current->entry.path);
    if (!walk_next(&self->walk, &current->entry)) {
        current->entry.path = NULL;
        return TASK_NONE;
    }
    file_output_begin(&current->out, &self->order, self->claimed++, &current->printer.has_group);
    return walk_is_over(&self->walk) ? TASK_LAST : TASK_OK;
}

// Printing a file into itself could fill the disk.
static bool is_the_output(const grep *self, const char *path) {
    struct stat status;
    return self->output_file.st_nlink && (path ? stat(path, &status) : fstat(STDIN_FILENO, &status)) == 0 &&
           status.st_dev == self->output_file.st_dev && status.st_ino == self->output_file.st_ino;
}

static bool search_entry(const grep *self, task *current) {
    const walk_entry *entry = &current->entry;
    const print_options *print = &self->print;
    line_printer *printer = &current->printer;
    search_result *result = &current->report.result;
    cz_error *error = &current->error;
    if (entry->cause) {
        current->report.is_warning = entry->is_loop;
        return entry->is_loop ? error_set(error, ERROR_SYSTEM, "warning: recursive directory loop")
                              : error_system(error, entry->cause, NULL);
    }
    if (is_the_output(self, entry->path)) {
        return error_set(error, ERROR_SYSTEM, "input file is also the output");
    }
    if (print->most == 0) {
        return true;
    }
    // Standard input may be named twice.
    const off_t origin =
        !entry->path && file_output_await_turn(&current->out) ? lseek(STDIN_FILENO, 0, SEEK_CUR) : -1;
    const bool needs_lines = !print->silent || print->binary == BINARY_SKIPPED;
    const bool done =
        search_file(self->searcher, entry->path, needs_lines ? &printer->sink : NULL, result, error);
    result->selected = needs_lines                      ? printer->selected
                       : result->selected < print->most ? result->selected
                                                        : print->most;
    // The next reader of a shared file goes on after the last selected line.
    if (done && origin >= 0 && !print->silent && result->selected == print->most &&
        strcmp(result->format, "plain") == 0 && !result->text.converted_from) {
        lseek(STDIN_FILENO, origin + (off_t)printer->last_selected_end, SEEK_SET);
    }
    return done;
}

static bool work(void *context, void *slot, cz_error *error) {
    (void)error;
    const grep *self = context;
    const grep_options *options = self->options;
    task *current = slot;
    const char *name = current->entry.path ? current->entry.path : options->label;
    const bool shows_name = options->names == NAMES_IF_MANY
                                ? options->walk.operand_count > 1 || current->entry.is_found
                                : options->names == NAMES_ALWAYS;
    output *out = &current->out.own;
    if (self->spans && !current->spans) {
        current->spans = span_finder_new(self->spans);
    }
    printer_init(&current->printer, &self->print, out, shows_name ? name : NULL, current->spans);
    current->report = (file_report){.name = name, .searcher = self->searcher};
    const bool done = search_entry(self, current);
    printer_release(&current->printer);
    current->error.file = name;
    current->report.error = done ? NULL : &current->error;
    current->report.withheld = current->printer.withheld;
    const uint64_t selected = current->report.result.selected;
    // GNU grep counts a directory that it cannot read as a file without lines.
    const bool counted = done || current->entry.cause == EISDIR;
    if (counted && options->mode == SHOW_COUNTS) {
        if (shows_name) {
            write_name(&self->print.style, out, name, ':');
        }
        output_number(out, selected);
        output_text(out, "\n");
    } else if (counted && options->mode == (selected ? SHOW_MATCHING_FILES : SHOW_OTHER_FILES)) {
        write_name(&self->print.style, out, name, '\n');
    }
    return true;
}

static task_status commit(void *context, void *slot, cz_error *error) {
    grep *self = context;
    task *current = slot;
    const file_report *report = &current->report;
    const recode_notes *text = &report->result.text;
    const bool is_reported = self->listener->wants_every_file || report->error || report->withheld ||
                             text->replaced || text->look == LOOKS_LEGACY || text->look == LOOKS_UTF16;
    file_output_deliver(&current->out);
    self->order.has_group |= report->withheld;
    if (!(is_reported || self->print.line_buffered ? output_flush : output_check)(self->order.out, error)) {
        return TASK_FAILED;
    }
    if (is_reported) {
        self->listener->report(self->listener->context, report);
    }
    self->selected |= report->result.selected > 0 && !report->error;
    if (self->selected && self->options->mode == SHOW_NOTHING) {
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
    print.silent = options->mode != SHOW_LINES;
    if (print.silent) {
        print.before = print.after = 0;
        print.most = options->mode == SHOW_COUNTS ? print.most : print.most > 0;
    }
    return print;
}

bool grep_run(const regex_source *patterns, size_t count, const grep_options *options, output *out,
              const grep_listener *listener, bool *selected, cz_error *error) {
    grep self = {.options = options,
                 .print = print_options_for(options),
                 .listener = listener,
                 .walk = {.options = &options->walk}};
    self.order = output_order_new(out, &self.print);
    search_options searching = options->search;
    searching.threads = search_threads(&searching);
    thread_budget budget = {.spare = (int32_t)searching.threads - 1};
    searching.budget = &budget;
    searching.enough = self.print.most;
    if (self.print.silent || self.print.most <= 1 || fstat(out->descriptor, &self.output_file) != 0 ||
        !S_ISREG(self.output_file.st_mode)) {
        self.output_file.st_nlink = 0;
    }
    self.searcher = search_new(patterns, count, &searching, error);
    cz_error warning;
    if (self.searcher && search_warning(self.searcher)) {
        error_set(&warning, ERROR_USAGE, "warning: %s", search_warning(self.searcher));
        listener->report(listener->context, &(file_report){.error = &warning, .is_warning = true});
    }
    bool done = self.searcher && (self.print.silent || !style_needs_spans(&self.print.style) ||
                                  (self.spans = search_spans(self.searcher, error)));
    if (done && (self.print.most > 0 || options->mode == SHOW_OTHER_FILES)) {
        // -q must not wait for a later file, which may never end.
        const uint32_t threads = options->mode == SHOW_NOTHING ? 1 : searching.threads;
        const pool_tasks tasks = {&self, task_new, task_free, claim, work, commit, interrupt};
        done =
            pool_run(&tasks, (pool_size){threads, SLOTS_PER_THREAD * threads, &budget, false}, NULL, error);
    }
    if (!thread_budget_check(&budget, &warning)) {
        listener->report(listener->context, &(file_report){.error = &warning, .is_warning = true});
    }
    *selected = self.selected;
    walk_release(&self.walk);
    span_pattern_free(self.spans);
    search_free(self.searcher);
    return done;
}
