#include "core/regex/multiplex.h"

#include <stdlib.h>

#include "core/base/utf8.h"
#include "core/regex/queries.h"
#include "core/regex/unicode/utf8_trie.h"

static uint32_t bits_for(uint32_t code_count) {
    return 32 - (uint32_t)__builtin_clz(code_count - 1);
}

// The classes of `tree`, and those that line ends and its assertions look for.
static set_table nominal_classes(arena *owner, const regex *pattern, const regex_node *tree) {
    set_table classes = {0};
    set_table_add(&classes, char_set_range(owner, '\n', '\n'));
    regex_collect_classes(tree, &classes);
    const uint32_t assertions = regex_assertions(tree);
    if (assertions & WORD_ASSERTIONS) {
        set_table_add(&classes, pattern->word);
    }
    if (assertions & ASSERTION_BIT(ASSERT_LINE_END_OR_CRLF)) {
        set_table_add(&classes, char_set_range(owner, '\r', '\r'));
    }
    return classes;
}

// Mutually exclusive and collectively exhaustive byte classes.
typedef struct {
    byte_set parts[256];
    uint32_t count;
} byte_partition;

static void split_parts(byte_partition *partition, const byte_set *class) {
    for (uint32_t part = 0, count = partition->count; part < count; part++) {
        byte_set inside, outside;
        uint64_t any_inside = 0, any_outside = 0;
        for (uint32_t word = 0; word < 4; word++) {
            any_inside |= inside.words[word] = partition->parts[part].words[word] & class->words[word];
            any_outside |= outside.words[word] = partition->parts[part].words[word] & ~class->words[word];
        }
        if (any_inside && any_outside) {
            partition->parts[part] = inside;
            partition->parts[partition->count++] = outside;
        }
    }
}

static void split_by_level(byte_partition *partition, utf8_level level) {
    for (size_t index = 0; index < level.count; index++) {
        split_parts(partition, &level.branches[index].bytes);
        split_by_level(partition, level.branches[index].next);
    }
}

byte_alphabet multiplex_bytes(const regex *pattern, const regex_node *tree) {
    arena scratch = {0};
    set_table classes = nominal_classes(&scratch, pattern, tree);
    if (pattern->unicode && regex_assertions(tree) & NON_WORD_ASSERTIONS) {
        set_table_add(&classes, char_set_universe(true));
    }
    // LF is the first class, so it stays in part 0.
    byte_partition partition = {.parts = {byte_set_range(0, 0xFF)}, .count = 1};
    for (size_t index = 0; index < classes.count; index++) {
        arena trie_memory = {0};
        const utf8_trie trie = utf8_trie_new(&trie_memory, classes.sets[index], pattern->unicode);
        for (size_t level = 0; level < COUNT_OF(trie.by_length); level++) {
            split_by_level(&partition, trie.by_length[level]);
        }
        arena_free(&trie_memory);
    }
    set_table_free(&classes);
    arena_free(&scratch);

    byte_alphabet alphabet = {.code_count = partition.count, .streams = bits_for(partition.count)};
    for (uint32_t code = 0; code < partition.count; code++) {
        for (uint32_t word = 0; word < 4; word++) {
            for (uint64_t bits = partition.parts[code].words[word]; bits; bits &= bits - 1) {
                alphabet.code_of[64 * word + (uint32_t)__builtin_ctzll(bits)] = (uint8_t)code;
            }
        }
    }
    return alphabet;
}

static int compare_runs(const void *left, const void *right) {
    const char_run *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

// Cuts the characters wherever a class begins or ends. Every run has code 0. The last is beyond Unicode.
static char_run *cut_runs(arena *owner, const set_table *classes, size_t *count) {
    size_t cuts = 2;
    for (size_t index = 0; index < classes->count; index++) {
        cuts += 2 * classes->sets[index].count;
    }
    char_run *runs = arena_new(owner, cuts, sizeof *runs), *next = runs + 1;
    for (size_t index = 0; index < classes->count; index++) {
        const char_set set = classes->sets[index];
        for (size_t range = 0; range < set.count; range++) {
            next++->first = set.ranges[range].first;
            next++->first = set.ranges[range].last + 1;
        }
    }
    next->first = LAST_CODE_POINT + 1;
    qsort(runs, cuts, sizeof *runs, compare_runs);
    *count = 1;
    for (size_t index = 1; index < cuts; index++) {
        if (runs[index].first != runs[*count - 1].first) {
            runs[(*count)++] = runs[index];
        }
    }
    return runs;
}

typedef struct {
    uint32_t size;      // in runs
    uint32_t inside;    // of those, the ones in the current class that have not moved yet
    uint32_t successor; // the code that they move to, or 0 while undecided
} char_part;

typedef struct {
    char_run *runs;
    size_t run_count;
    char_part *parts;
    uint32_t part_count;
} char_partition;

static char_run *run_at(const char_partition *partition, uint32_t first) {
    return bsearch(&(char_run){first, 0}, partition->runs, partition->run_count, sizeof(char_run),
                   compare_runs);
}

// Partition refinement, in time proportional to the runs that `class` covers.
static void split_runs(char_partition *partition, char_set class) {
    for (size_t index = 0; index < class.count; index++) {
        const char_range range = class.ranges[index];
        for (const char_run *run = run_at(partition, range.first); run->first <= range.last; run++) {
            partition->parts[run->code].inside++;
            partition->parts[run->code].successor = 0;
        }
    }
    for (size_t index = 0; index < class.count; index++) {
        const char_range range = class.ranges[index];
        for (char_run *run = run_at(partition, range.first); run->first <= range.last; run++) {
            char_part *part = &partition->parts[run->code];
            if (part->successor == 0) {
                // Part 0 holds the last run, which is in no class, so it is never its own successor.
                part->successor = part->inside == part->size ? run->code : partition->part_count++;
            }
            part->inside--;
            part->size--;
            partition->parts[part->successor].size++;
            run->code = part->successor;
        }
    }
}

char_alphabet multiplex_characters(arena *owner, const regex *pattern, const regex_node *tree) {
    arena scratch = {0};
    set_table classes = nominal_classes(&scratch, pattern, tree);
    char_partition partition = {.part_count = 1};
    partition.runs = cut_runs(&scratch, &classes, &partition.run_count);
    partition.parts = arena_new(&scratch, partition.run_count, sizeof *partition.parts);
    partition.parts[0].size = (uint32_t)partition.run_count;
    for (size_t index = 0; index < classes.count; index++) {
        split_runs(&partition, classes.sets[index]);
    }
    // LF, the first class, has part 1, and the characters in no class have kept part 0: they trade codes.
    char_run *runs = arena_new(owner, partition.run_count, sizeof *runs);
    size_t count = 0;
    for (size_t index = 0; index + 1 < partition.run_count; index++) {
        const char_run run = partition.runs[index];
        const uint32_t code = run.code < 2 ? 1 - run.code : run.code;
        if (count == 0 || runs[count - 1].code != code) {
            runs[count++] = (char_run){run.first, code};
        }
    }
    set_table_free(&classes);
    arena_free(&scratch);
    return (char_alphabet){runs, count, 1, partition.part_count, bits_for(partition.part_count)};
}

const char_run *char_run_of(const char_alphabet *codes, uint32_t character) {
    const char_run *run = codes->runs;
    for (size_t count = codes->run_count; count > 1; count -= count / 2) {
        run += run[count / 2].first <= character ? count / 2 : 0;
    }
    return run;
}
