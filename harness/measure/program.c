#include "harness/measure/program.h"

#include <elf.h>
#include <string.h>

typedef struct {
    const char *bytes; // followed by a NUL
    size_t length;
    Elf64_Ehdr header;
} image;

// False if there is no such section, or it is not all in the file.
static bool section_at(const image *self, size_t index, Elf64_Shdr *section) {
    const uint64_t table = self->header.e_shoff;
    if (index >= self->header.e_shnum || table > self->length ||
        (index + 1) * sizeof *section > self->length - table) {
        return false;
    }
    memcpy(section, self->bytes + table + index * sizeof *section, sizeof *section);
    return section->sh_offset <= self->length && section->sh_size <= self->length - section->sh_offset;
}

static void read_sections(arena *owner, const image *self, program_facts *facts) {
    Elf64_Shdr names, section;
    string_list compilers = {0};
    if (!section_at(self, self->header.e_shstrndx, &names)) {
        return;
    }
    for (size_t index = 0; index < self->header.e_shnum; index++) {
        if (!section_at(self, index, &section) || section.sh_name >= names.sh_size) {
            continue;
        }
        const char *name = self->bytes + names.sh_offset + section.sh_name,
                   *start = self->bytes + section.sh_offset;
        if (text_equal(name, ".text")) {
            facts->code = sha256_of_bytes(start, section.sh_size);
        }
        for (const char *next = start; text_equal(name, ".comment") && next < start + section.sh_size;
             next += strlen(next) + 1) {
            if (*next) {
                string_list_add_once(owner, &compilers, text_first_line(owner, next));
            }
        }
    }
    facts->compiler = compilers.count ? string_list_join(owner, &compilers, "; ") : facts->compiler;
}

program_facts program_inspect(arena *owner, const char *path) {
    program_facts facts = {.compiler = "unknown"};
    arena scratch = {0};
    cz_error absent;
    image self = {0};
    self.bytes = file_read(&scratch, path, &self.length, &absent);
    if (self.bytes) {
        facts.whole = facts.code = sha256_of_bytes(self.bytes, self.length);
    }
    if (self.bytes && self.length >= sizeof self.header && memcmp(self.bytes, ELFMAG, SELFMAG) == 0 &&
        self.bytes[EI_CLASS] == ELFCLASS64) {
        memcpy(&self.header, self.bytes, sizeof self.header);
        read_sections(owner, &self, &facts);
    }
    arena_free(&scratch);
    return facts;
}
