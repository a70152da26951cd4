// A web server's log in Common Log Format, shaped like the NASA-HTTP trace: overlapping visits, each of which
// asks for a few pages and for the images on them. Popularity follows Zipf's law.
#include <time.h>

#include "core/base/memory.h"
#include "harness/corpus/generate.h"

enum {
    VISITS = 64, // at any one time
    HOST_BITS = 18,
    PAGE_BITS = 14,
    IMAGE_BITS = 12,
    FIRST_SECOND = 804556800, // 1 July 1995
    NAME_SIZE = 96,
};

typedef struct {
    char host[NAME_SIZE];
    uint32_t pages_left;
    uint32_t page;
    uint32_t next_part; // 0 is the page, and the rest are its images
    bool has_cached_images;
} visit;

typedef struct {
    char path[NAME_SIZE];
    uint32_t bytes;
} resource;

static void name_host(uint32_t number, char host[NAME_SIZE]) {
    static const char *const domains[] = {"com", "com", "com", "edu",   "edu",
                                          "net", "gov", "ca",  "ac.uk", "de"};
    static const char *const machines[] = {"ppp", "slip", "dial", "pc", "proxy", "gate", "www-", "ix-"};
    uint64_t state = number;
    uint64_t site = draw_rank(&state, 12);
    if (draw_below(&state, 4) == 0) {
        const uint32_t network = draw_below(&site, 80 << 8), machine = draw_below(&state, 16 << 8);
        snprintf(host, NAME_SIZE, "%u.%u.%u.%u", 128 + (network >> 8), network & 255, machine >> 8,
                 machine & 255);
        return;
    }
    char word[WORD_SIZE];
    make_word(site, word);
    const char *machine = machines[draw_below(&site, COUNT_OF(machines))];
    const char *domain = domains[draw_below(&site, COUNT_OF(domains))];
    snprintf(host, NAME_SIZE, "%s%u.%s.%s", machine, draw_below(&state, 100), word, domain);
}

static resource resource_of(uint32_t number, bool image) {
    static const char *const folders[] = {"shuttle/missions/sts-", "shuttle/countdown/day-",
                                          "history/apollo/apollo-", "facilities/pad-", "software/release-"};
    uint64_t state = 2 * (uint64_t)number + image;
    char word[WORD_SIZE];
    make_word(state, word);
    const char *folder = folders[draw_below(&state, COUNT_OF(folders))];
    const uint32_t series = 1 + draw_below(&state, 75);
    resource found = {.bytes = 200 + draw_rank(&state, 17)};
    if (image && number < 16) {
        snprintf(found.path, sizeof found.path, "/images/%s-logosmall.gif", word);
    } else {
        snprintf(found.path, sizeof found.path, "/%s%u/%s.%s", folder, series, word, image ? "gif" : "html");
    }
    return found;
}

static void begin_visit(uint64_t *state, visit *self) {
    const bool regular = draw_below(state, 2) == 0;
    name_host(regular ? draw_rank(state, HOST_BITS) : draw_below(state, 1 << HOST_BITS), self->host);
    self->pages_left = 1 + draw_rank(state, 3);
    self->has_cached_images = draw_below(state, 10) == 0;
}

static void log_request(text_maker *maker, visit *self, time_t now) {
    if (self->next_part == 0) {
        self->page = draw_rank(&maker->state, PAGE_BITS);
    }
    uint64_t layout = 8 * (uint64_t)self->page, slot = layout + self->next_part;
    const uint32_t images = draw_below(&layout, 5);
    const bool image = self->next_part > 0, unchanged = image && self->has_cached_images;
    const resource asked = resource_of(image ? draw_rank(&slot, IMAGE_BITS) : self->page, image);

    char stamp[32];
    struct tm parts;
    strftime(stamp, sizeof stamp, "%d/%b/%Y:%H:%M:%S", gmtime_r(&now, &parts));
    if (draw_below(&maker->state, 200) == 0) {
        text_maker_line(maker, "%s - - [%s -0400] \"GET %s/ HTTP/1.0\" 404 -", self->host, stamp, asked.path);
    } else {
        text_maker_line(maker, "%s - - [%s -0400] \"GET %s HTTP/1.0\" %d %u", self->host, stamp, asked.path,
                        unchanged ? 304 : 200, unchanged ? 0 : asked.bytes);
    }
    if (self->next_part++ == images) {
        self->next_part = 0;
        self->pages_left--;
    }
}

void generate_http_log(text_maker *maker) {
    visit visits[VISITS] = {0};
    time_t now = FIRST_SECOND;
    for (uint32_t current = 0; !maker->full;) {
        // A page's images sometimes follow it at once.
        if (visits[current].next_part == 0 || draw_below(&maker->state, 3) != 0) {
            current = draw_below(&maker->state, VISITS);
            now += draw_below(&maker->state, 5);
        }
        if (visits[current].pages_left == 0) {
            begin_visit(&maker->state, &visits[current]);
        }
        log_request(maker, &visits[current], now);
    }
}
