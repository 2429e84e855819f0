/* Sets of up to 512 vertices in vectors, and tests of 64 vertices against a set at once. For
 * kernels only. */
#ifndef DD_DD_COVER_SHORT_SET_H
#define DD_DD_COVER_SHORT_SET_H

#include "core/kernel.h"
#include "core/lanes.h"

enum { DD_SHORT_WORDS = 8, DD_SHORT_VECTORS = DD_SHORT_WORDS / DD_LANE_WORDS };

typedef union dd_short_set {
    dd_lanes vector[DD_SHORT_VECTORS];
    dd_word word[DD_SHORT_WORDS];
    uint8_t byte[8 * DD_SHORT_WORDS];
} dd_short_set;

/* A set takes all the vectors of a dd_short_set. With 256 bits it takes one if that is enough. */
static inline int dd_short_vectors(int32_t size) {
    return DD_SHORT_VECTORS == 2 && size <= DD_LANES ? 1 : DD_SHORT_VECTORS;
}

/* function(vectors, ...) with a constant count of vectors. */
#define DD_SHORT_UNROLL(function, vectors, ...)                                                    \
    (DD_SHORT_VECTORS == 2 && (vectors) == 1 ? function(1, __VA_ARGS__)                            \
                                             : function(DD_SHORT_VECTORS, __VA_ARGS__))

DD_UNROLLED bool dd_short_any(const dd_lanes *set, int vectors) {
    dd_lanes any = DD_NO_LANES;
#pragma GCC unroll 4
    for (int i = 0; i < vectors; i++) {
        any |= set[i];
    }
    return dd_lanes_any(any);
}

/* Vector i of the set of v alone. */
static inline dd_lanes dd_short_only(size_t v, int i) {
    dd_lanes word = {0};
    for (int part = 0; part < DD_LANE_WORDS; part++) {
        word[part] = (dd_word)i * DD_LANE_WORDS + (dd_word)part;
    }
    return (dd_lanes)(word == v / 64) & (dd_word)1 << v % 64;
}

/* The first vertex of a set that is not empty. `copy` gets the set. */
DD_UNROLLED size_t dd_short_first(const dd_lanes *set, int vectors, dd_short_set *copy) {
    uint64_t filled = 0;
#pragma GCC unroll 4
    for (int i = 0; i < vectors; i++) {
        copy->vector[i] = set[i];
        filled |= dd_lanes_filled_words(set[i]) << i * DD_LANE_WORDS;
    }
    size_t word = (size_t)__builtin_ctzll(filled);
    return 64 * word + (size_t)__builtin_ctzll(copy->word[word]);
}

/* A probe is a list of 64 vertices, prepared for looking them all up. */
#if defined(__AVX512BW__)

typedef struct dd_probe {
    __m512i part[2]; /* of 16 bits, in a set */
    __m512i bit[2];
} dd_probe;

static inline void dd_probe_prepare(dd_probe *probe, const uint16_t *vertex) {
    for (int half = 0; half < 2; half++) {
        __m512i some = _mm512_loadu_si512(vertex + 32 * half);
        probe->part[half] = _mm512_srli_epi16(some, 4);
        probe->bit[half] = _mm512_sllv_epi16(_mm512_set1_epi16(1), some & _mm512_set1_epi16(15));
    }
}

/* A bit for each of the probe's vertices that is in the set. */
DD_UNROLLED dd_word dd_probe_in(const dd_probe *probe, const dd_lanes *set, int vectors) {
    (void)vectors;
    __m512i low = _mm512_permutexvar_epi16(probe->part[0], (__m512i)*set);
    __m512i high = _mm512_permutexvar_epi16(probe->part[1], (__m512i)*set);
    return _mm512_kunpackd(_mm512_test_epi16_mask(high, probe->bit[1]),
                           _mm512_test_epi16_mask(low, probe->bit[0]));
}

/* A bit for each of 64 vertices that is v. */
static inline dd_word dd_places_of(const uint16_t *vertex, size_t v) {
    __m512i wanted = _mm512_set1_epi16((short)v);
    return _mm512_kunpackd(_mm512_cmpeq_epi16_mask(_mm512_loadu_si512(vertex + 32), wanted),
                           _mm512_cmpeq_epi16_mask(_mm512_loadu_si512(vertex), wanted));
}

/* A bit for each of 64 numbers that is at least `least`. All are below 2^15. */
static inline dd_word dd_places_from(const uint16_t *number, uint16_t least) {
    __m512i bound = _mm512_set1_epi16((short)least);
    return _mm512_kunpackd(_mm512_cmpge_epi16_mask(_mm512_loadu_si512(number + 32), bound),
                           _mm512_cmpge_epi16_mask(_mm512_loadu_si512(number), bound));
}

#elif defined(__AVX2__)

typedef struct dd_probe {
    __m256i byte[2]; /* in a set */
    __m256i bit[2];
} dd_probe;

static inline __m256i dd_sixteen(const uint16_t *vertex) {
    return _mm256_loadu_si256((const __m256i *)vertex);
}

static inline __m256i dd_narrow(__m256i low, __m256i high) {
    return _mm256_permute4x64_epi64(_mm256_packs_epi16(low, high), 0xd8);
}

static inline void dd_probe_prepare(dd_probe *probe, const uint16_t *vertex) {
    const __m256i seven = _mm256_set1_epi16(7);
    for (int half = 0; half < 2; half++) {
        __m256i low = dd_sixteen(vertex + 32 * half);
        __m256i high = dd_sixteen(vertex + 32 * half + 16);
        probe->byte[half] = dd_narrow(_mm256_srli_epi16(low, 3), _mm256_srli_epi16(high, 3));
        probe->bit[half] = _mm256_shuffle_epi8(_mm256_set1_epi64x((int64_t)0x8040201008040201),
                                               dd_narrow(low & seven, high & seven));
    }
}

/* A shuffle looks into 16 bytes, and gives 0 for a negative index. So the chunks up to the wanted
 * one all answer, and each cancels the one before it. */
DD_UNROLLED dd_word dd_probe_in(const dd_probe *probe, const dd_lanes *set, int vectors) {
    __m256i found[2] = {{0}, {0}};
    __m256i before = {0};
#pragma GCC unroll 4
    for (int i = 0; i < vectors * DD_VECTOR_BITS / 128; i++) {
        __m256i chunk = _mm256_broadcastsi128_si256(((const __m128i *)set)[i]);
        for (int half = 0; half < 2; half++) {
            __m256i index = _mm256_sub_epi8(probe->byte[half], _mm256_set1_epi8((char)(16 * i)));
            found[half] ^= _mm256_shuffle_epi8(chunk ^ before, index);
        }
        before = chunk;
    }
    dd_word in = 0;
    for (int half = 0; half < 2; half++) {
        __m256i has = _mm256_cmpeq_epi8(found[half] & probe->bit[half], probe->bit[half]);
        in |= (dd_word)(uint32_t)_mm256_movemask_epi8(has) << 32 * half;
    }
    return in;
}

static inline dd_word dd_places_of(const uint16_t *vertex, size_t v) {
    const __m256i wanted = _mm256_set1_epi16((short)v);
    dd_word places = 0;
    for (int at = 0; at < 64; at += 32) {
        __m256i same = dd_narrow(_mm256_cmpeq_epi16(dd_sixteen(vertex + at), wanted),
                                 _mm256_cmpeq_epi16(dd_sixteen(vertex + at + 16), wanted));
        places |= (dd_word)(uint32_t)_mm256_movemask_epi8(same) << at;
    }
    return places;
}

static inline dd_word dd_places_from(const uint16_t *number, uint16_t least) {
    const __m256i below = _mm256_set1_epi16((short)(least - 1));
    dd_word places = 0;
    for (int at = 0; at < 64; at += 32) {
        __m256i above = dd_narrow(_mm256_cmpgt_epi16(dd_sixteen(number + at), below),
                                  _mm256_cmpgt_epi16(dd_sixteen(number + at + 16), below));
        places |= (dd_word)(uint32_t)_mm256_movemask_epi8(above) << at;
    }
    return places;
}

#else

typedef struct dd_probe {
    uint8_t byte[64]; /* in a set */
    uint8_t bit[64];
} dd_probe;

static inline void dd_probe_prepare(dd_probe *probe, const uint16_t *vertex) {
    for (int i = 0; i < 64; i++) {
        probe->byte[i] = (uint8_t)(vertex[i] / 8);
        probe->bit[i] = (uint8_t)(1 << vertex[i] % 8);
    }
}

/* A bit for each of 64 bytes, which are 0 or 1. The product moves eight of them side by side. */
static inline dd_word dd_pack_flags(const uint8_t *flag) {
    dd_word bits = 0;
    for (int at = 0; at < 64; at += 8) {
        uint64_t eight;
        memcpy(&eight, flag + at, sizeof eight);
        bits |= eight * 0x0102040810204080 >> 56 << at;
    }
    return bits;
}

DD_UNROLLED dd_word dd_probe_in(const dd_probe *probe, const dd_lanes *set, int vectors) {
    (void)vectors;
    uint8_t found[64];
#pragma GCC unroll 16
    for (int i = 0; i < 64; i++) {
        found[i] = ((const uint8_t *)set)[probe->byte[i]];
    }
    for (int i = 0; i < 64; i++) {
        found[i] = (found[i] & probe->bit[i]) != 0;
    }
    return dd_pack_flags(found);
}

static inline dd_word dd_places_of(const uint16_t *vertex, size_t v) {
    uint8_t same[64];
    for (int i = 0; i < 64; i++) {
        same[i] = vertex[i] == (uint16_t)v;
    }
    return dd_pack_flags(same);
}

static inline dd_word dd_places_from(const uint16_t *number, uint16_t least) {
    uint8_t reaches[64];
    for (int i = 0; i < 64; i++) {
        reaches[i] = number[i] >= least;
    }
    return dd_pack_flags(reaches);
}

#endif

#endif
