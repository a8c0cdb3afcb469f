// A small vector of floats or doubles. With MULTIAX_VECTOR_BYTES 0 it is one number, in standard
// C++ for any compiler; otherwise it uses the vector extensions of GCC and Clang.
#pragma once

#include <math.h>

#include <cstdint>
#include <cstring>
#include <utility>

#if MULTIAX_VECTOR_BYTES > 0 && defined(__x86_64__)
#include <immintrin.h>
#endif

#if MULTIAX_REAL_BYTES == 8
#define MULTIAX_PRECISION doubles
#else
#define MULTIAX_PRECISION floats
#endif

namespace multiax::MULTIAX_ISA::MULTIAX_PRECISION {

#if MULTIAX_REAL_BYTES == 8
using Real = double;
using Integer = std::int64_t;
#define MULTIAX_SSE(name) _mm_##name##_pd
#define MULTIAX_AVX(name) _mm256_##name##_pd
#define MULTIAX_512(name) _mm512_##name##_pd
#define MULTIAX_SIGNS(mask) _mm512_movepi64_mask(mask)
#else
using Real = float;
using Integer = std::int32_t;
#define MULTIAX_SSE(name) _mm_##name##_ps
#define MULTIAX_AVX(name) _mm256_##name##_ps
#define MULTIAX_512(name) _mm512_##name##_ps
#define MULTIAX_SIGNS(mask) _mm512_movepi32_mask(mask)
#endif

#if MULTIAX_VECTOR_BYTES == 0
using Vec = Real;
using Bits = Integer;
template <class T>
inline T lane(T v, std::size_t) {
  return v;
}
#else
using Vec = Real __attribute__((vector_size(MULTIAX_VECTOR_BYTES)));
using Bits = decltype(Vec{} < Vec{});
template <class T>
inline auto lane(T v, std::size_t i) {
  return v[i];
}
#endif

constexpr std::size_t kLanes = sizeof(Vec) / sizeof(Real);
constexpr Real kLowest = Real(-3e38);

template <class Value, std::size_t... I>
inline Vec generate(Value value, std::index_sequence<I...>) {
  return Vec{Real(value(I))...};
}

// The vector whose lane i is value(i).
template <class Value>
inline Vec generate(Value value) {
  return generate(value, std::make_index_sequence<kLanes>());
}

template <class To, class From>
inline To reinterpret(From from) {
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

#if MULTIAX_VECTOR_BYTES == 64 && defined(__AVX512DQ__)
#define MULTIAX_X86 MULTIAX_512
#elif MULTIAX_VECTOR_BYTES == 32
#define MULTIAX_X86 MULTIAX_AVX
#elif MULTIAX_VECTOR_BYTES == 16 && defined(__x86_64__)
#define MULTIAX_X86 MULTIAX_SSE
#endif

#ifdef MULTIAX_X86
inline Vec max(Vec a, Vec b) { return MULTIAX_X86(max)(a, b); }
inline Vec min(Vec a, Vec b) { return MULTIAX_X86(min)(a, b); }
inline Vec root(Vec a) { return MULTIAX_X86(sqrt)(a); }
#if MULTIAX_VECTOR_BYTES == 64
inline unsigned one_bit_a_lane(Bits mask) { return MULTIAX_SIGNS(reinterpret<__m512i>(mask)); }
#else
inline unsigned one_bit_a_lane(Bits mask) { return MULTIAX_X86(movemask)(reinterpret<Vec>(mask)); }
#endif
#else
inline Vec max(Vec a, Vec b) { return a > b ? a : b; }
inline Vec min(Vec a, Vec b) { return a < b ? a : b; }
inline Vec root(Vec a) {
  return generate([&](std::size_t i) { return ::sqrt(double(lane(a, i))); });
}
inline unsigned one_bit_a_lane(Bits mask) {
  unsigned bits = 0;
  for (std::size_t i = 0; i < kLanes; ++i) bits |= unsigned(lane(mask, i) != 0) << i;
  return bits;
}
#endif

inline bool any(Bits mask) { return one_bit_a_lane(mask) != 0; }

inline unsigned lowest_bit(unsigned bits) {
#if MULTIAX_VECTOR_BYTES > 0
  return __builtin_ctz(bits);
#else
  return bits - 1;  // of the only lane
#endif
}

inline Vec splat(Real value) {
  return generate([&](std::size_t) { return value; });
}

inline Vec select(Bits mask, Vec yes, Vec no) { return mask ? yes : no; }

}  // namespace multiax::MULTIAX_ISA::MULTIAX_PRECISION
