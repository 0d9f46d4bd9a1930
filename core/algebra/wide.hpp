// Vector instructions that are chosen when the program starts, so that one package runs on any processor.
#pragma once

// TARRY_WIDE compiles a function, with all that it calls inline, for AVX2 too. TARRY_WIDE_LANES does not fuse
// products with sums, so that both copies give the same digits. The loader chooses, before a sanitizer is
// ready for it.
#if defined(__x86_64__) && defined(__GNUC__) && __GNUC__ >= 12 && defined(__linux__) &&       \
    !defined(__clang__) && !defined(__SANITIZE_THREAD__) && !defined(__SANITIZE_ADDRESS__) && \
    __has_include(<gnu/libc-version.h>)
#define TARRY_WIDE __attribute__((flatten, target_clones("arch=x86-64-v3", "default")))
#define TARRY_WIDE_LANES __attribute__((target_clones("avx2", "default")))
#else
#define TARRY_WIDE
#define TARRY_WIDE_LANES
#endif

namespace tarry {

/// Four numbers, which are worked on at once.
using Quad [[gnu::vector_size(32)]] = double;

/// Four neighbours in an array of doubles. Through a plain reference, Clang would take them to be aligned.
struct [[gnu::packed, gnu::aligned(8), gnu::may_alias]] StoredQuad {
    Quad all;
};

inline StoredQuad& quad_at(double* first) {
    return *reinterpret_cast<StoredQuad*>(first);
}

inline const StoredQuad& quad_at(const double* first) {
    return *reinterpret_cast<const StoredQuad*>(first);
}

}  // namespace tarry
