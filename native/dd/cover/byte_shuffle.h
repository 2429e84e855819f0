/* Looks up each byte of a vector in one table of 16. For kernels only. */
#ifndef DD_DD_COVER_BYTE_SHUFFLE_H
#define DD_DD_COVER_BYTE_SHUFFLE_H

#include "core/lanes.h"

typedef uint8_t dd_bytes __attribute__((vector_size(sizeof(dd_lanes)), may_alias));
typedef uint8_t dd_byte_table __attribute__((vector_size(16), may_alias));

/* A register is a whole vector, except in the emulated AVX-512 kernel. */
#if defined(__AVX512BW__)
enum { DD_REGISTER_BYTES = 64 };
#elif defined(__AVX2__)
enum { DD_REGISTER_BYTES = 32 };
#else
enum { DD_REGISTER_BYTES = 16 };
#endif

typedef uint8_t dd_register __attribute__((vector_size(DD_REGISTER_BYTES), may_alias));

#if defined(__aarch64__)
enum { DD_LOOK_UP_WRAPS = 0 };
#else
enum { DD_LOOK_UP_WRAPS = 1 };
#endif

/* Without an instruction for it, a shuffle is slow, and on x86 it must not be called. */
static inline bool dd_can_shuffle_bytes(void) {
#if defined(__AVX2__) || defined(__aarch64__)
    return true;
#elif defined(__x86_64__)
    return __builtin_cpu_supports("ssse3");
#else
    return false;
#endif
}

/* The table in each 16 bytes of a vector. */
static inline dd_register dd_spread(const dd_byte_table *table) {
#if defined(__AVX512BW__)
    return (dd_register)_mm512_broadcast_i32x4((__m128i)*table);
#elif defined(__AVX2__)
    return (dd_register)_mm256_broadcastsi128_si256((__m128i)*table);
#else
    return *table;
#endif
}

/* An index from 128 on gives 0. So does one from 16 on, unless DD_LOOK_UP_WRAPS. */
static inline dd_register dd_shuffle(dd_register spread, dd_register index) {
#if defined(__AVX512BW__)
    return (dd_register)_mm512_shuffle_epi8((__m512i)spread, (__m512i)index);
#elif defined(__AVX2__)
    return (dd_register)_mm256_shuffle_epi8((__m256i)spread, (__m256i)index);
#elif defined(__aarch64__)
    return (dd_register)vqtbl1q_u8((uint8x16_t)spread, (uint8x16_t)index);
#elif defined(__x86_64__)
    /* This kernel is compiled without SSSE3, whose intrinsics are then out of reach. */
    __asm__("pshufb %1, %0" : "+x"(spread) : "x"(index));
    return spread;
#else
    for (size_t i = 0; i < sizeof index; i++) {
        index[i] = index[i] < 128 ? spread[index[i] % 16] : 0;
    }
    return index;
#endif
}

typedef union dd_registers {
    dd_bytes whole;
    dd_register part[sizeof(dd_bytes) / DD_REGISTER_BYTES];
} dd_registers;

static inline dd_bytes dd_look_up(const dd_byte_table *table, dd_bytes index) {
    dd_registers found = {index};
    for (size_t i = 0; i < sizeof index / DD_REGISTER_BYTES; i++) {
        found.part[i] = dd_shuffle(dd_spread(table), found.part[i]);
    }
    return found.whole;
}

/* All ones in each byte that is not zero. */
static inline dd_bytes dd_nonzero(dd_bytes bytes) {
    dd_registers flags = {bytes};
    for (size_t i = 0; i < sizeof bytes / DD_REGISTER_BYTES; i++) {
        flags.part[i] = (dd_register)(flags.part[i] != 0);
    }
    return flags.whole;
}

#endif
