#include "harness/results/cpu_name.h"

#include <stdlib.h>
#include <string.h>

#include "harness/support/json.h"

// By the family and model numbers of CPUID.
static const struct {
    uint8_t family, first, last;
    const char *name;
} generations[] = {
    {23, 0x00, 0x2F, "Zen"},         {23, 0x30, 0xAF, "Zen 2"},
    {25, 0x00, 0x0F, "Zen 3"},       {25, 0x10, 0x1F, "Zen 4"},
    {25, 0x20, 0x5F, "Zen 3"},       {25, 0x60, 0xAF, "Zen 4"},
    {26, 0x00, 0x4F, "Zen 5"},       {6, 63, 63, "Haswell"},
    {6, 79, 79, "Broadwell"},        {6, 85, 85, "Skylake or Cascade Lake"},
    {6, 106, 106, "Ice Lake"},       {6, 143, 143, "Sapphire Rapids"},
    {6, 207, 207, "Emerald Rapids"}, {6, 173, 173, "Granite Rapids"},
};

static uint64_t number_after(const char *text, const char *word) {
    const char *found = strstr(text, word);
    return found ? strtoull(found + strlen(word), NULL, 10) : 0;
}

const char *cpu_name(arena *owner, const json_t *host) {
    const char *detail = json_text_or(host, "model", json_text_or(host, "best_isa", "unknown"));
    const uint64_t family = number_after(detail, "family "), model = number_after(detail, "model ");
    for (size_t index = 0; index < COUNT_OF(generations); index++) {
        if (generations[index].family == family && generations[index].first <= model &&
            model <= generations[index].last) {
            detail = generations[index].name;
        }
    }
    return text_format(owner, "%s (%s)", json_text_or(host, "cpu", "an unknown CPU"), detail);
}
