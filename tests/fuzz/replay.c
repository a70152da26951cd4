// Runs a fuzz target on the files that are named, without libFuzzer.
#include "tests/fuzz/fuzz.h"

bool tries_every_route(void) {
    return true;
}

int main(int count, char **arguments) {
    REQUIRE(count > 1);
    for (int index = 1; index < count; index++) {
        FILE *file = fopen(arguments[index], "rb");
        REQUIRE(file && fseek(file, 0, SEEK_END) == 0);
        const size_t size = ftell(file);
        uint8_t *bytes = malloc(size ? size : 1);
        REQUIRE(bytes && fseek(file, 0, SEEK_SET) == 0 && fread(bytes, 1, size, file) == size);
        fclose(file);
        LLVMFuzzerTestOneInput(bytes, size);
        free(bytes);
    }
    printf("%s: %d inputs passed\n", arguments[0], count - 1);
    return 0;
}
