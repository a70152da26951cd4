// ASan maps and unmaps every large allocation, which took three quarters of a fuzzer's time. So these stand
// in front of its allocator: a freed large block is poisoned, and kept for the next request of exactly its
// size.
#include <pthread.h>
#include <string.h>

#include "tests/fuzz/fuzz.h"

void poison(const void *bytes, size_t size) __asm__("__asan_poison_memory_region");
void unpoison(const void *bytes, size_t size) __asm__("__asan_unpoison_memory_region");
int is_poisoned(const void *byte) __asm__("__asan_address_is_poisoned");
int is_allocated(const void *block) __asm__("__sanitizer_get_ownership");
size_t allocated_size(const void *block) __asm__("__sanitizer_get_allocated_size");
const char *asan_options(void) __asm__("__asan_default_options");

void *real_malloc(size_t size) __asm__("__interceptor_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__interceptor_calloc");
int real_memalign(void **block, size_t alignment, size_t size) __asm__("__interceptor_posix_memalign");
void real_free(void *block) __asm__("__interceptor_free");
void *our_malloc(size_t size) __asm__("malloc");
void *our_calloc(size_t count, size_t size) __asm__("calloc");
int our_memalign(void **block, size_t alignment, size_t size) __asm__("posix_memalign");
void our_free(void *block) __asm__("free");

enum { SMALLEST = 32 << 10, LARGEST = 32 << 20, PLACES = 64 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct {
    void *block;
    size_t size;
} kept[PLACES];
static size_t next_place;

const char *asan_options(void) {
    return "clear_shadow_mmap_threshold=4200000:malloc_context_size=8:quarantine_size_mb=32";
}

static void *take(size_t size, size_t alignment) {
    void *block = NULL;
    if (size < SMALLEST) {
        return NULL;
    }
    pthread_mutex_lock(&lock);
    for (size_t place = 0; place < PLACES && !block; place++) {
        if (kept[place].block && kept[place].size == size && (uintptr_t)kept[place].block % alignment == 0) {
            block = kept[place].block;
            kept[place].block = NULL;
            unpoison(block, size);
        }
    }
    pthread_mutex_unlock(&lock);
    return block;
}

void *our_malloc(size_t size) {
    void *block = take(size, 1);
    return block ? block : real_malloc(size);
}

void *our_calloc(size_t count, size_t size) {
    void *block = count == 1 ? take(size, 1) : NULL;
    return block ? memset(block, 0, size) : real_calloc(count, size);
}

int our_memalign(void **block, size_t alignment, size_t size) {
    *block = take(size, alignment);
    return *block ? 0 : real_memalign(block, alignment, size);
}

void our_free(void *block) {
    const size_t size = block && is_allocated(block) ? allocated_size(block) : 0;
    if (size >= SMALLEST && size <= LARGEST) {
        REQUIRE(!is_poisoned(block));
        poison(block, size);
        pthread_mutex_lock(&lock);
        size_t place = 0;
        while (place < PLACES && kept[place].block) {
            place++;
        }
        place = place < PLACES ? place : next_place++ % PLACES;
        void *evicted = kept[place].block;
        kept[place].block = block;
        kept[place].size = size;
        pthread_mutex_unlock(&lock);
        block = evicted;
    }
    real_free(block);
}
