/* Numbers the distinct names of a table in the order of their first appearance. */
#ifndef DD_FORMATS_NAMES_H
#define DD_FORMATS_NAMES_H

#include "formats/scan.h"

typedef struct {
    uint32_t tag;    /* the top bits of the name's hash */
    uint32_t vertex; /* plus one; 0 marks a free slot */
    uint64_t text;   /* a short name itself, or where a long one starts in the scan's names */
} dd_name_slot;

typedef struct {
    uint32_t *by_number; /* vertex plus one, for names that are small integers */
    size_t number_limit;
    dd_name_slot *slots; /* for all other names */
    size_t slot_count;
    size_t used_slots;
    uint64_t hash_key;
} dd_names;

dd_status dd_names_init(dd_names *names, size_t text_size, uint64_t hash_key);
void dd_names_free(dd_names *names);

/* Finds the vertex of a name without line ends, adding it to the scan if it is new. */
dd_status dd_names_find(dd_names *names, dd_scan *scan, dd_word name, uint32_t *vertex);

#endif
