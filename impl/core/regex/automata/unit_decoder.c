#include "core/regex/automata/unit_decoder.h"

#include "core/base/utf8.h"
#include "core/regex/queries.h"

// A step is a unit, a node with NODE_BIT, or BROKEN.
#define NODE_BIT UINT32_C(0x80000000)
#define BROKEN UINT32_MAX
enum { AFTER_CR = 1 };

typedef struct {
    uint32_t bytes_read;
    uint32_t steps[64]; // for each continuation byte
} decoder_node;

typedef struct {
    unit_decoder *decoder;
    uint32_t length;
    // For each number of bytes left, the last step made for characters that all have one code.
    struct {
        const char_run *run;
        uint32_t step;
    } uniform[UTF8_MAX_LENGTH];
} builder;

// The step into the characters from `first` on that have `left` more bytes.
static uint32_t build(builder *self, uint32_t first, uint32_t left) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const char_alphabet *codes = &self->decoder->program->codes;
    const uint32_t last = first + (1U << 6 * left) - 1;
    if (last < least[self->length] || first > LAST_CODE_POINT || (first >= 0xD800 && last <= 0xDFFF)) {
        return BROKEN;
    }
    const char_run *run = char_run_of(codes, first);
    if (left == 0) {
        return run->code;
    }
    const bool uniform = (run + 1 == codes->runs + codes->run_count || run[1].first > last) &&
                         first >= least[self->length] && last <= LAST_CODE_POINT &&
                         (last < 0xD800 || first > 0xDFFF);
    if (uniform && self->uniform[left].run == run) {
        return self->uniform[left].step;
    }
    decoder_node node = {.bytes_read = self->length - left};
    for (uint32_t low = 0; low < 64; low++) {
        node.steps[low] = build(self, first + (low << 6 * (left - 1)), left - 1);
    }
    self->uniform[left].run = uniform ? run : NULL;
    return self->uniform[left].step = NODE_BIT | intern(&self->decoder->nodes, &node);
}

void unit_decoder_init(unit_decoder *self, const unit_program *program) {
    *self = (unit_decoder){.program = program, .nodes = {.item_size = sizeof(decoder_node)}};
    intern(&self->nodes, &(decoder_node){0});
    intern(&self->nodes, &(decoder_node){.steps = {AFTER_CR}});
    builder made = {.decoder = self};
    for (uint32_t byte = 0; byte < 256; byte++) {
        const uint32_t length = byte < 0xE0 ? 2 : byte < 0xF0 ? 3 : 4;
        uint32_t step = BROKEN;
        if (byte < 0x80 || !program->pattern->unicode) {
            step = char_run_of(&program->codes, byte)->code;
        } else if (byte >= 0xC0) {
            made = made.length == length ? made : (builder){.decoder = self, .length = length};
            step = build(&made, (byte - utf8_lead_bits(length)) << 6 * (length - 1), length - 1);
        }
        self->first_step[byte] = step == BROKEN ? program->codes.other_code : step;
    }
    if (program->assertions & ASSERTION_BIT(ASSERT_LINE_END_OR_CRLF)) {
        self->first_step['\r'] = NODE_BIT | AFTER_CR;
    }
}

void unit_decoder_release(unit_decoder *self) {
    intern_free(&self->nodes);
}

decoded_units unit_decoder_step(const unit_decoder *self, uint32_t node, uint32_t byte) {
    const unit_program *program = self->program;
    const decoder_node *from = (const decoder_node *)self->nodes.items + node;
    decoded_units result = {0};
    uint32_t step = node > AFTER_CR && byte >> 6 == 2 ? from->steps[byte & 63] : BROKEN;
    if (step == BROKEN) {
        while (result.count < from->bytes_read) {
            result.units[result.count++] = program->codes.other_code;
        }
        if (node == AFTER_CR) {
            result.units[result.count++] =
                byte == '\n' ? program->crlf_unit : char_run_of(&program->codes, '\r')->code;
        }
        step = byte == END_OF_TEXT ? NEWLINE_CODE : self->first_step[byte];
    }
    if (step & NODE_BIT) {
        result.node = step & ~NODE_BIT;
    } else {
        result.units[result.count++] = step;
    }
    return result;
}
