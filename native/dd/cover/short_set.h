/* Sets of up to 512 vertices in vectors, and tests of 64 vertices against a set at once. For
 * kernels only. */
#ifndef DD_DD_COVER_SHORT_SET_H
#define DD_DD_COVER_SHORT_SET_H

#include "core/kernel.h"
#include "dd/cover/byte_shuffle.h"

#if defined(__SSE2__)
#include <emmintrin.h>
#endif

enum { DD_SHORT_WORDS = 8, DD_SHORT_VECTORS = DD_SHORT_WORDS / DD_LANE_WORDS };

typedef union dd_short_set {
    dd_lanes vector[DD_SHORT_VECTORS];
    dd_word word[DD_SHORT_WORDS];
    uint8_t byte[8 * DD_SHORT_WORDS];
} dd_short_set;

enum { DD_HALF_VECTORS = (DD_SHORT_VECTORS + 1) / 2 };

/* A set takes half the vectors of a dd_short_set if that is enough. */
static inline int dd_short_vectors(int32_t size) {
    return size <= 32 * DD_SHORT_WORDS ? DD_HALF_VECTORS : DD_SHORT_VECTORS;
}

/* function(vectors, ...) with a constant count of vectors. */
#define DD_SHORT_UNROLL(function, vectors, ...)                                                    \
    (DD_SHORT_VECTORS > 1 && (vectors) == DD_HALF_VECTORS                                          \
         ? function(DD_HALF_VECTORS, __VA_ARGS__)                                                  \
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

#if defined(__SSE2__) && DD_VECTOR_BITS == 128
/* Two bytes for each word of four vectors. Packing saturates, so only zeros give zeros. */
static inline __m128i dd_pack_words(const dd_lanes *set, int vectors) {
    return _mm_packs_epi16(_mm_packs_epi32((__m128i)set[0], (__m128i)set[1]),
                           _mm_packs_epi32((__m128i)set[vectors - 2], (__m128i)set[vectors - 1]));
}
#endif

/* The first word that is not zero, in up to 16 words. There must be one. */
DD_UNROLLED size_t dd_first_word(const dd_lanes *set, int vectors) {
#if defined(__AVX512F__)
    if (vectors == 2) {
        return _tzcnt_u32(
            _mm512_kunpackb(_mm512_test_epi64_mask((__m512i)set[1], (__m512i)set[1]),
                            _mm512_test_epi64_mask((__m512i)set[0], (__m512i)set[0])));
    }
#elif defined(__AVX2__) && DD_VECTOR_BITS == 256
    if (vectors == 4) {
        /* Packing saturates, so only zeros give zeros. */
        __m256i packed = _mm256_packs_epi16(_mm256_packs_epi32((__m256i)set[0], (__m256i)set[1]),
                                            _mm256_packs_epi32((__m256i)set[2], (__m256i)set[3]));
        packed = _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
        return _tzcnt_u32(
                   ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(packed, (__m256i){0}))) /
               2;
    }
#elif defined(__SSE2__) && DD_VECTOR_BITS == 128
    const __m128i packed = vectors == 8
                               ? _mm_packs_epi16(dd_pack_words(set, 4), dd_pack_words(set + 4, 4))
                               : dd_pack_words(set, vectors);
    const unsigned zeros = (unsigned)_mm_movemask_epi8(_mm_cmpeq_epi8(packed, (__m128i){0}));
    return (unsigned)__builtin_ctz(~zeros) / (vectors == 8 ? 1 : 2);
#endif
    uint64_t filled = 0;
#pragma GCC unroll 8
    for (int i = 0; i < vectors; i++) {
        filled |= dd_lanes_filled_words(set[i]) << i * DD_LANE_WORDS;
    }
    return (size_t)__builtin_ctzll(filled);
}

/* The first vertex of a set that is not empty. `copy` gets the set. */
DD_UNROLLED size_t dd_short_first(const dd_lanes *set, int vectors, dd_short_set *copy) {
#pragma GCC unroll 4
    for (int i = 0; i < vectors; i++) {
        copy->vector[i] = set[i];
    }
    size_t word = dd_first_word(set, vectors);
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

#else

enum { DD_PROBE_VECTORS = 64 / DD_REGISTER_BYTES };

typedef struct dd_probe {
    dd_register byte[DD_PROBE_VECTORS]; /* in a set */
    dd_register bit[DD_PROBE_VECTORS];
} dd_probe;

typedef int16_t dd_shorts __attribute__((vector_size(DD_REGISTER_BYTES), aligned(2), may_alias));

/* Two vectors of numbers that fit in a signed byte, as one of bytes. */
static inline dd_register dd_narrow(dd_shorts low, dd_shorts high) {
#if defined(__AVX2__)
    return (dd_register)_mm256_permute4x64_epi64(_mm256_packs_epi16((__m256i)low, (__m256i)high),
                                                 0xd8);
#elif defined(__SSE2__)
    return (dd_register)_mm_packs_epi16((__m128i)low, (__m128i)high);
#else
    typedef uint8_t half __attribute__((vector_size(DD_REGISTER_BYTES / 2)));
    const union {
        half part[2];
        dd_register whole;
    } both = {{__builtin_convertvector(low, half), __builtin_convertvector(high, half)}};
    return both.whole;
#endif
}

/* A bit for each byte, which is all ones or all zeros, in the place of vector i among 64 bytes. */
static inline dd_word dd_flags(dd_register flags, size_t i) {
#if defined(__AVX2__)
    const dd_word bits = (uint32_t)_mm256_movemask_epi8((__m256i)flags);
#elif defined(__SSE2__)
    const dd_word bits = (uint32_t)_mm_movemask_epi8((__m128i)flags);
#else
    /* The product adds up the bytes of a word, each of which has kept a bit of its own. */
    const dd_lanes kept = (dd_lanes)flags & 0x8040201008040201;
    dd_word bits = 0;
    for (int word = 0; word < DD_LANE_WORDS; word++) {
        bits |= kept[word] * 0x0101010101010101 >> 56 << 8 * word;
    }
#endif
    return bits << i * sizeof flags;
}

#define DD_EACH_PROBE_VECTOR(i)                                                                    \
    _Pragma("GCC unroll 4") for (size_t i = 0; i < DD_PROBE_VECTORS; i++)

static inline void dd_probe_prepare(dd_probe *probe, const uint16_t *vertex) {
    static const dd_byte_table BIT = {1, 2, 4, 8, 16, 32, 64, 128};
    const dd_shorts *some = (const dd_shorts *)vertex;
    DD_EACH_PROBE_VECTOR(i) {
        probe->byte[i] = dd_narrow(some[2 * i] >> 3, some[2 * i + 1] >> 3);
        probe->bit[i] =
            dd_shuffle(dd_spread(&BIT), dd_narrow(some[2 * i] & 7, some[2 * i + 1] & 7));
    }
}

/* A look-up reaches 16 bytes of the set. Where indices wrap around, the chunks up to the wanted one
 * all answer, so each cancels the one before it. */
DD_UNROLLED dd_word dd_probe_in(const dd_probe *probe, const dd_lanes *set, int vectors) {
    const dd_byte_table *chunks = (const dd_byte_table *)set;
    dd_register found[DD_PROBE_VECTORS] = {0};
#pragma GCC unroll 4
    for (int at = 0; at < vectors * DD_VECTOR_BITS / 128; at++) {
        const dd_register before =
            DD_LOOK_UP_WRAPS && at > 0 ? dd_spread(chunks + at - 1) : (dd_register){0};
        const dd_register chunk = dd_spread(chunks + at) ^ before;
        DD_EACH_PROBE_VECTOR(i) {
            found[i] ^= dd_shuffle(chunk, probe->byte[i] - (uint8_t)(16 * at));
        }
    }
    dd_word in = 0;
    DD_EACH_PROBE_VECTOR(i) {
        in |= dd_flags((dd_register)((found[i] & probe->bit[i]) == probe->bit[i]), i);
    }
    return in;
}

static inline dd_word dd_places_of(const uint16_t *vertex, size_t v) {
    const dd_shorts *some = (const dd_shorts *)vertex;
    dd_word places = 0;
    DD_EACH_PROBE_VECTOR(i) {
        places |= dd_flags(dd_narrow(some[2 * i] == (int16_t)v, some[2 * i + 1] == (int16_t)v), i);
    }
    return places;
}

static inline dd_word dd_places_from(const uint16_t *number, uint16_t least) {
    const dd_shorts *some = (const dd_shorts *)number;
    const int16_t below = (int16_t)(least - 1);
    dd_word places = 0;
    DD_EACH_PROBE_VECTOR(i) {
        places |= dd_flags(dd_narrow(some[2 * i] > below, some[2 * i + 1] > below), i);
    }
    return places;
}

#endif

#endif
