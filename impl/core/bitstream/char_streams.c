#include "core/bitstream/char_streams.h"

#include <stdlib.h>
#include <string.h>

#include "core/regex/queries.h"
#include "core/regex/unicode/utf8_trie.h"

// More branches than this are split in two, each half behind a guard that lets a strip skip it.
enum { UNGUARDED_BRANCHES = 3 };
// On the text itself, a trie with more branches than this gives way to a look-up.
enum { MOST_SPELLED_BRANCHES = 12 };

char_compiler char_compiler_new(const regex *pattern, const symbol_alphabet *alphabet) {
    return (char_compiler){
        .graph = class_graph_new(alphabet), .pattern = pattern, .sets = {.item_size = sizeof(char_set)}};
}

void char_compiler_finish(char_compiler *self, stream_program *program) {
    class_graph_finish(&self->graph, program);
    intern_free(&self->sets);
    free(self->streams);
    arena_free(&self->memory);
}

// Marks the positions of `context` that have, from `depth` bytes on, one of the branches' spellings.
static class_id spellings(class_graph *graph, class_id context, utf8_level level, uint32_t depth) {
    if (level.count <= UNGUARDED_BRANCHES || graph->alphabet->strategy != CLASSES_LAZY) {
        class_id found = CLASS_NONE;
        for (const utf8_branch *branch = level.branches; branch < END_OF(level.branches, level.count);
             branch++) {
            const class_id here =
                class_and_ahead(graph, context, class_of_bytes(graph, &branch->bytes), depth);
            found = class_or(graph, found,
                             branch->next.count ? spellings(graph, here, branch->next, depth + 1) : here);
        }
        return found;
    }
    byte_set guard = {0};
    for (size_t index = 0; index < level.count; index++) {
        byte_set_unite(&guard, &level.branches[index].bytes);
    }
    const class_id guarded = class_and_ahead(graph, context, class_of_bytes(graph, &guard), depth);
    const size_t half = level.count / 2;
    const class_id lower = spellings(graph, guarded, (utf8_level){level.branches, half}, depth);
    const class_id upper =
        spellings(graph, guarded, (utf8_level){level.branches + half, level.count - half}, depth);
    return class_and(graph, guarded, class_or(graph, lower, upper));
}

// Whether any continuation bytes may follow.
static bool is_open(utf8_level level) {
    return level.count == 0 ||
           (level.count == 1 && byte_set_size(&level.branches->bytes) == 64 && is_open(level.branches->next));
}

static void collect_bytes(utf8_level level, byte_set *by_depth) {
    for (const utf8_branch *branch = level.branches; branch < END_OF(level.branches, level.count); branch++) {
        byte_set_unite(by_depth, &branch->bytes);
        collect_bytes(branch->next, by_depth + 1);
    }
}

// The same as `spellings` for all of one length, where the text can be read. Lead bytes settle what they
// can, and the bytes that members have at each depth narrow down what is left to look up.
static class_id looked_up(class_graph *graph, char_set set, utf8_level level, uint32_t length) {
    class_id found = CLASS_NONE, candidates = CLASS_ALL;
    byte_set by_depth[5] = {0};
    for (const utf8_branch *branch = level.branches; branch < END_OF(level.branches, level.count); branch++) {
        if (is_open(branch->next)) {
            found = spellings(graph, CLASS_ALL, (utf8_level){branch, 1}, 0);
        } else {
            collect_bytes((utf8_level){branch, 1}, by_depth);
        }
    }
    const byte_set continuation = byte_set_range(0x80, 0xBF);
    for (uint32_t depth = 0; depth < length; depth++) {
        const bool selective = depth == 0 || byte_set_size(&by_depth[depth]) < 48;
        candidates = class_and_ahead(
            graph, candidates, class_of_bytes(graph, selective ? &by_depth[depth] : &continuation), depth);
    }
    return class_or(graph, found, class_look_up(graph, candidates, set, length));
}

static uint32_t weight_of(char_set set) {
    uint32_t weight = set.count && set.ranges[set.count - 1].last >= 0x80;
    for (uint32_t character = 0; character < 0x80; character++) {
        if (char_set_has(set, character)) {
            const uint32_t rank = ascii_commonness((uint8_t)character);
            weight += rank ? 3 + rank : 2;
        }
    }
    return weight;
}

// A well-formed sequence is a character wherever it stands, so no other set's bytes need be known.
static char_streams streams_from_bytes(char_compiler *self, char_set set) {
    class_graph *graph = &self->graph;
    const utf8_trie trie = utf8_trie_new(&self->memory, set, self->pattern->unicode);
    const bool may_look_up = graph->alphabet->is_text && graph->alphabet->strategy != CLASSES_LOGIC;
    char_streams streams = {.length = 1};
    class_id longer = CLASS_NONE; // the first bytes of members longer than the current length
    for (uint32_t length = 4; length >= 1; length--) {
        const utf8_level level = trie.by_length[length - 1];
        const class_id first = may_look_up && utf8_level_size(level) > MOST_SPELLED_BRANCHES
                                   ? looked_up(graph, set, level, length)
                                   : spellings(graph, CLASS_ALL, level, 0);
        if (first != CLASS_NONE) {
            streams.length = longer == CLASS_NONE ? length : 0;
        }
        streams.nonfinal = class_or(graph, longer, class_behind(graph, streams.nonfinal));
        streams.final = class_or(graph, first, class_behind(graph, streams.final));
        longer = class_or(graph, first, longer);
    }
    streams.first = streams.anchor = longer;
    return streams;
}

char_streams streams_of_set(char_compiler *self, char_set set) {
    const uint32_t known = self->sets.count, index = intern(&self->sets, &set);
    if (index == known) {
        self->streams = memory_grow(self->streams, &self->capacity, index + 1, sizeof *self->streams);
        if (self->graph.alphabet->streams_of_set) {
            self->graph.alphabet->streams_of_set(&self->graph, set, &self->streams[index]);
        } else {
            self->streams[index] = streams_from_bytes(self, set);
        }
        self->streams[index].weight = weight_of(set);
    }
    return self->streams[index];
}

static class_id stream_of_byte(char_compiler *self, uint8_t byte) {
    const byte_set only = byte_set_range(byte, byte);
    return class_of_bytes(&self->graph, &only);
}

class_id stream_of_line_ends(char_compiler *self) {
    return stream_of_byte(self, '\n');
}

// Marks the positions that are not inside a character.
static class_id between_characters(char_compiler *self) {
    const class_id nonfinal = streams_of_set(self, char_set_universe(self->pattern->unicode)).nonfinal;
    return class_not(&self->graph, class_behind(&self->graph, nonfinal));
}

// `between` is where the assertion may hold without a word character.
static class_id word_formula(class_graph *graph, assertion_kind assertion, class_id before, class_id after,
                             class_id between) {
    switch (assertion) {
    case ASSERT_WORD_BOUNDARY:
        return class_select(graph, before, class_not(graph, after), after);
    case ASSERT_WORD_START:
        return class_select(graph, before, CLASS_NONE, after);
    case ASSERT_WORD_END:
        return class_select(graph, after, CLASS_NONE, before);
    case ASSERT_NO_WORD_BEFORE:
        return class_select(graph, before, CLASS_NONE, between);
    case ASSERT_NO_WORD_AFTER:
        return class_select(graph, after, CLASS_NONE, between);
    default:
        return class_select(graph, before, after, class_select(graph, after, CLASS_NONE, between));
    }
}

static class_id stream_of_word_assertion(char_compiler *self, assertion_kind assertion) {
    const char_streams word = streams_of_set(self, self->pattern->word);
    const class_id before = class_behind(&self->graph, word.final);
    return word_formula(&self->graph, assertion, before, word.first,
                        ASSERTION_BIT(assertion) & NON_WORD_ASSERTIONS ? between_characters(self)
                                                                       : CLASS_NONE);
}

word_shortcut shortcut_of_assertion(char_compiler *self, assertion_kind assertion) {
    class_graph *graph = &self->graph;
    byte_set letters = {0};
    for (uint32_t byte = 0; byte < 0x80; byte++) {
        if (char_set_has(self->pattern->word, byte)) {
            byte_set_add(&letters, (uint8_t)byte);
        }
    }
    const byte_set high = byte_set_range(0x80, 0xFF);
    const class_id word = class_of_bytes(graph, &letters), other = class_of_bytes(graph, &high);
    return (word_shortcut){assertion,
                           word_formula(graph, assertion, class_behind(graph, word), word, CLASS_ALL),
                           class_or(graph, other, class_behind(graph, other))};
}

class_id stream_of_assertion(char_compiler *self, assertion_kind assertion) {
    class_graph *graph = &self->graph;
    const class_id line_ends = stream_of_line_ends(self);
    switch (assertion) {
    case ASSERT_LINE_START:
        return class_behind(graph, line_ends);
    case ASSERT_LINE_END:
        return line_ends;
    case ASSERT_LINE_END_OR_CRLF: {
        const class_id real_line_ends = class_and(graph, line_ends, class_in_file(graph));
        return class_or(graph, class_and_ahead(graph, stream_of_byte(self, '\r'), real_line_ends, 1),
                        line_ends);
    }
    default:
        return stream_of_word_assertion(self, assertion);
    }
}
