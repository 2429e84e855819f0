/* The scanners on known texts, and on seeded mutations of them. An argument sets the rounds. */
#include <string.h>

#include "check.h"
#include "core/numbers.h"
#include "formats/formats.h"

enum { VERTICES = 12, MAX_EDGES = 16, MAX_TEXT = 400, SCANNER_COUNT = 5 };

static const char *const SAMPLES[] = {
    "c note\ne 1 2\nE 2 3 9\r\nn 3 4.5\nv 1 7\nd 2\nv 0.1 0.2\nf 1 1\n4 5\n",
    "1 2 0.5\n% note\n\n3 4 5 6\n12 1",
    "5 2 1 3 1\n7 1 1\n% note\n9 1 1\n",
    "a,b,1\n\"c,\"\"d\"\"\",\"two\nlines\",2\n,,\n#tag,007,3\n# note\na long name here,-5,\n",
    "1\t2\n3 4\n\t\n5\t\n99999999999\t1\n",
    "a b {'w': 1}\n\"c d\" e # note\nb a {}\n",
};

static dd_scan scan_of(const char *text, size_t size) {
    return (dd_scan){.next = text,
                     .end = text + size,
                     .line = 1,
                     .vertex_count = VERTICES,
                     .first_number = 1,
                     .max_edges = MAX_EDGES};
}

static bool holds(const dd_buffer *buffer, const void *expected, size_t size) {
    return buffer->size == size && memcmp(buffer->data, expected, size) == 0;
}

static void test_dimacs_lines(void) {
    dd_scan scan = scan_of(SAMPLES[0], strlen(SAMPLES[0]));
    CHECK_EQUAL(dd_scan_dimacs(&scan), DD_OK);
    const uint32_t ends[] = {0, 1, 1, 2, 3, 4};
    const uint32_t owners[] = {2, 4, 0, 5};
    CHECK(holds(&scan.ends, ends, sizeof ends));
    CHECK(holds(&scan.weights, "4.5\n7\n", 6));
    CHECK(holds(&scan.weight_owners, owners, sizeof owners));
    CHECK_EQUAL(scan.attribute_line, 3);
    CHECK_EQUAL(scan.unknown_line, 6);
    dd_scan_free(&scan);
}

static void test_quoted_cells(void) {
    dd_scan scan = scan_of(SAMPLES[3], strlen(SAMPLES[3]));
    dd_table_layout layout = {',', {0, 1}, {-1, -1}, 3, false, 12345};
    CHECK_EQUAL(dd_scan_table(&scan, &layout), DD_OK);
    const char *names = "a\nb\nc,\"d\"\ntwo lines\n#tag\n007\na long name here\n-5\n";
    CHECK(holds(&scan.names, names, strlen(names)));
    CHECK(!scan.names_are_integers);
    dd_scan_free(&scan);
}

/* The key 0 gives every name one hash, so only the comparison of names keeps them apart. */
static void test_colliding_names_stay_distinct(void) {
    enum { NAMES = 400 };
    static char text[NAMES * 64];
    size_t size = 0;
    for (int i = 0; i < 2 * NAMES; i += 2) {
        size += (size_t)snprintf(text + size, 64, "n%d a-longer-name-%d\n", i % NAMES, i % NAMES);
    }
    dd_scan scan = scan_of(text, size);
    scan.vertex_count = scan.max_edges = NAMES;
    dd_table_layout layout = {' ', {0, 1}, {-1, -1}, 2, false, 0};
    CHECK_EQUAL(dd_scan_table(&scan, &layout), DD_OK);
    CHECK_EQUAL(scan.name_count, NAMES);
    for (uint32_t i = 0; i < 2 * NAMES; i++) {
        CHECK_EQUAL(((const uint32_t *)scan.ends.data)[i], i % NAMES);
    }
    dd_scan_free(&scan);
}

static uint32_t pick(dd_random *random, size_t count) {
    return (uint32_t)(dd_random_next(random) % count);
}

/* Overwrites, deletes, repeats or cuts off a piece of the text. Returns the new size. */
static size_t mutate(char *text, size_t size, dd_random *random) {
    static const char ALPHABET[] = "\n\n\r\t  ,;\"\"#%{}-.0019enpc\xff";
    size_t at = pick(random, size);
    size_t length = 1 + pick(random, size - at);
    switch (pick(random, 8)) {
    case 0:
        return at;
    case 1:
        memmove(text + at, text + at + length, size - at - length);
        return size - length;
    case 2:
    case 3:
        if (size + length > MAX_TEXT) {
            return size;
        }
        memmove(text + at + length, text + at, size - at);
        return size + length;
    default:
        text[at] = ALPHABET[pick(random, sizeof ALPHABET)];
        return size;
    }
}

static dd_status run_any_scanner(dd_scan *scan, dd_random *random) {
    bool flag = pick(random, 2);
    int32_t first = (int32_t)pick(random, 2);
    dd_table_layout layout = {.separator = " ,\t;"[pick(random, 4)],
                              .vertices = {first, pick(random, 4) ? 1 - first : -1},
                              .weights = {flag ? 2 : -1, pick(random, 2) ? 3 : -1},
                              .width = pick(random, 4),
                              .lists_neighbours = !pick(random, 4),
                              .hash_key = dd_random_next(random)};
    switch (pick(random, SCANNER_COUNT)) {
    case 0:
        return dd_scan_dimacs(scan);
    case 1:
        return dd_scan_numbered(scan, flag);
    case 2:
        return dd_scan_metis(scan, !pick(random, 4), pick(random, 3), flag);
    default:
        return dd_scan_table(scan, &layout);
    }
}

static size_t count_lines(const dd_buffer *buffer) {
    size_t count = 0;
    for (size_t i = 0; i < buffer->size; i++) {
        count += buffer->data[i] == '\n';
    }
    return count;
}

/* What the caller relies on when it turns a scan into arrays. */
static void check_scan(const dd_scan *scan) {
    const uint32_t *ends = (const uint32_t *)scan->ends.data;
    const uint32_t *owners = (const uint32_t *)scan->weight_owners.data;
    uint32_t vertex_count = scan->name_count ? scan->name_count : VERTICES;
    CHECK(scan->next == scan->end);
    CHECK(vertex_count <= VERTICES && scan->ends.size <= 8 * MAX_EDGES);
    for (size_t i = 0; i < scan->ends.size / 4; i++) {
        CHECK(ends[i] < vertex_count);
    }
    for (size_t i = 0; i < scan->weight_owners.size / 8; i++) {
        CHECK(owners[2 * i] < vertex_count);
    }
    CHECK_EQUAL(count_lines(&scan->names), scan->name_count);
    CHECK_EQUAL(count_lines(&scan->weights), scan->weight_owners.size / 8);
}

static void test_mutations(long rounds) {
    dd_random random = {1};
    long accepted = 0;
    for (long round = 0; round < rounds; round++) {
        char text[MAX_TEXT];
        const char *sample = SAMPLES[pick(&random, sizeof SAMPLES / sizeof *SAMPLES)];
        size_t size = strlen(sample);
        memcpy(text, sample, size);
        for (uint32_t edits = pick(&random, 6); edits > 0 && size > 0; edits--) {
            size = mutate(text, size, &random);
        }
        /* A block of the exact size lets the sanitizer see any read past the end. */
        char *exact = malloc(size ? size : 1);
        dd_scan scan = scan_of(memcpy(exact, text, size), size);
        if (run_any_scanner(&scan, &random) == DD_OK) {
            check_scan(&scan);
            accepted++;
        } else {
            CHECK(scan.error[0] && scan.line >= 1 && scan.line <= size + 1);
        }
        dd_scan_free(&scan);
        free(exact);
    }
    CHECK(accepted > rounds / 20);
}

int main(int count, char **arguments) {
    test_dimacs_lines();
    test_quoted_cells();
    test_colliding_names_stay_distinct();
    test_mutations(count > 1 ? strtol(arguments[1], NULL, 10) : 60000);
    return 0;
}
