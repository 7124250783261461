// The voxedge core, generated from its TypeScript source. Change that, not this.
#ifndef VOXEDGE_CORE_H
#define VOXEDGE_CORE_H

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#if defined(__FAST_MATH__) || (FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16)
#error "voxedge needs every float operation rounded to single precision: no -ffast-math, no x87"
#endif

// A fused multiply-add rounds once where JavaScript rounds twice. Size-optimised loops are too slow.
// Inlining what is neither tiny nor called once would take 3 KB of flash, and threading jumps 2 KB, and save next to no time.
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__)
#pragma GCC push_options
#pragma GCC optimize("O2", "peel-loops", "no-inline-functions", "no-thread-jumps", "fp-contract=off", "strict-aliasing", "no-tree-loop-distribute-patterns")
#endif

#if defined(__GNUC__)
#define VX_MAY_BE_UNUSED __attribute__((unused))
#define VX_OUT_OF_LINE __attribute__((noinline))
#define VX_ALWAYS_INLINE inline __attribute__((always_inline))
// Compiled for size.
#define VX_RUN_SELDOM __attribute__((cold))
// A C library's own inline versions are not inlined across the pragma above.
#define VX_FABS __builtin_fabsf
#define VX_SQRT __builtin_sqrtf
#else
#define VX_FABS fabsf
#define VX_SQRT sqrtf
#define VX_MAY_BE_UNUSED
#define VX_OUT_OF_LINE
#define VX_ALWAYS_INLINE
#define VX_RUN_SELDOM
#endif
#if defined(__GNUC__) && __GNUC__ >= 8
#define VX_UNROLL _Pragma("GCC unroll 4")
#else
#define VX_UNROLL
#endif
#ifndef VX_FUNCTION
#define VX_FUNCTION static VX_MAY_BE_UNUSED
#endif
#define VX_INLINE static inline VX_MAY_BE_UNUSED
#define VX_TABLE static const VX_MAY_BE_UNUSED

// Begins each function of an optional class. If that is left out, the compiler drops the rest, and all that only it reaches.
#ifdef VX_WITHOUT_OPTIONAL
#define VX_OPTIONAL abort()
#else
#define VX_OPTIONAL (void)0
#endif

#ifndef VX_MALLOC
#define VX_MALLOC malloc
#define VX_FREE free
#endif

// Integer arithmetic that wraps, as JavaScript's does.
#define VX_ADD(a, b) ((int32_t)((uint32_t)(a) + (uint32_t)(b)))
#define VX_SUB(a, b) ((int32_t)((uint32_t)(a) - (uint32_t)(b)))
#define VX_MUL(a, b) ((int32_t)((uint32_t)(a) * (uint32_t)(b)))
#define VX_SHL(a, b) ((int32_t)((uint32_t)(a) << ((b) & 31)))
#define VX_SHR(a, b) ((int32_t)((uint32_t)(a) >> ((b) & 31)))

#define VX_FILL(type, array, value, from, to)                          \
  do {                                                                 \
    type *vx_array = (array);                                          \
    type vx_value = (type)(value);                                     \
    for (int32_t vx_at = (from), vx_end = (to); vx_at < vx_end; vx_at++) \
      vx_array[vx_at] = vx_value;                                      \
  } while (0)

// A loop of whole elements: small C libraries move memory a byte at a time.
#define VX_COPY_WITHIN(type, array, to, from, end)                                     \
  do {                                                                                 \
    type volatile *vx_to = (array) + (to);                                             \
    const type *vx_from = (array) + (from);                                            \
    int32_t vx_count = (end) - (from);                                                 \
    if (vx_to < vx_from)                                                               \
      for (int32_t vx_at = 0; vx_at < vx_count; vx_at++) vx_to[vx_at] = vx_from[vx_at]; \
    else                                                                               \
      while (vx_count-- > 0) vx_to[vx_count] = vx_from[vx_count];                      \
  } while (0)

VX_INLINE int32_t vx_toInt(float x) { return VX_FABS(x) < 2147483648.0f ? (int32_t)x : 0; }
VX_INLINE int32_t vx_quotient(int32_t a, int32_t b) { return b == 0 ? 0 : b == -1 ? VX_SUB(0, a) : a / b; }
VX_INLINE int32_t vx_remainder(int32_t a, int32_t b) { return b == 0 || b == -1 ? 0 : a % b; }
VX_INLINE int32_t vx_multiplyQ16(int32_t a, int32_t b) { return (int32_t)(((int64_t)a * VX_SHL(b, 16)) >> 32); }
VX_INLINE int32_t vx_abs_i32(int32_t x) { return x < 0 ? VX_SUB(0, x) : x; }
VX_INLINE int32_t vx_min_i32(int32_t a, int32_t b) { return a < b ? a : b; }
VX_INLINE int32_t vx_max_i32(int32_t a, int32_t b) { return a > b ? a : b; }
VX_INLINE float vx_min_f32(float a, float b) { return a < b ? a : b; }
VX_INLINE float vx_max_f32(float a, float b) { return a > b ? a : b; }

typedef union {
  float number;
  int32_t bits;
} VxFloatBits;

VX_INLINE int32_t vx_floatToBits(float x) { return (VxFloatBits){.number = x}.bits; }
VX_INLINE float vx_bitsToFloat(int32_t bits) { return (VxFloatBits){.bits = bits}.number; }

// Under AddressSanitizer, a poisoned gap follows each object of a placed heap.
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#define VX_GUARD 64
#define VX_POISON ASAN_POISON_MEMORY_REGION
#define VX_UNPOISON ASAN_UNPOISON_MEMORY_REGION
#else
#define VX_GUARD 0
#define VX_POISON(at, size) (void)0
#define VX_UNPOISON(at, size) (void)0
#endif

// What an object or array takes of a heap: whole words, at least one, with its count before it if it is `counted`.
#define VX_WORDS(size, counted) (((size) + sizeof(size_t) - 1) / sizeof(size_t) + (counted))
#define VX_ROOM(size, counted) ((VX_WORDS(size, counted) + !VX_WORDS(size, counted)) * sizeof(size_t) + VX_GUARD)

typedef struct VxBlock {
  struct VxBlock *next;
} VxBlock;

// A placed heap comes in pieces, as a chip's free memory does. Only one that is a single array, or the last, can be larger.
#ifndef VX_PIECE_BYTES
#define VX_PIECE_BYTES 65536
#endif
#define VX_PIECES 6

// Those that are not needed have no size, and come last.
typedef struct {
  void *memory;
  size_t size;
} VxPiece;

// Where constructors get memory. A zeroed VxHeap allocates each object by itself; see also vx_heap_place.
typedef struct {
  char *next;
  size_t room;
  VxBlock *blocks;
  // The piece that is being handed out, or that the measuring twins of the constructors are adding to.
  VxPiece *piece, *lastPiece;
  bool placed;
  bool failed;
} VxHeap;

// A heap that hands out these VX_PIECES pieces in turn, and no other memory. Each is aligned for a pointer.
VX_INLINE VxHeap vx_heap_place(VxPiece *pieces) {
  for (int i = 0; i < VX_PIECES; i++) VX_POISON(pieces[i].memory, pieces[i].size);
  return (VxHeap){.next = pieces->memory, .room = pieces->size, .piece = pieces, .lastPiece = pieces + VX_PIECES - 1, .placed = true};
}

// Whether a placed heap has handed out all that it has.
VX_INLINE bool vx_heap_spent(const VxHeap *heap) {
  return heap->room == 0 && (heap->piece == heap->lastPiece || heap->piece[1].size == 0);
}

// Zeroed memory, or NULL. Not inlined, as every constructor calls it.
VX_FUNCTION VX_OUT_OF_LINE void *vx_alloc_array(VxHeap *heap, int32_t count, size_t elementSize, bool counted) {
  size_t size = (size_t)count * elementSize, head = counted ? sizeof(size_t) : 0;
  bool sane = count >= 0 && (size_t)count <= INT32_MAX / elementSize;
  if (heap->placed && heap->room == 0 && heap->piece < heap->lastPiece) {
    heap->next = (++heap->piece)->memory;
    heap->room = heap->piece->size;
  }
  char *start = heap->next;
  VxBlock *block;
  if (sane && VX_ROOM(size, counted) <= heap->room) {
    heap->next += VX_ROOM(size, counted);
    heap->room -= VX_ROOM(size, counted);
    VX_UNPOISON(start, head + size);
  } else if (sane && !heap->placed && (block = VX_MALLOC(sizeof(VxBlock) + head + size))) {
    block->next = heap->blocks;
    heap->blocks = block;
    start = (char *)(block + 1);
  } else {
    heap->failed = true;
    return NULL;
  }
  if (counted) *(size_t *)(void *)start = (size_t)count;
  return memset(start + head, 0, size);
}

VX_INLINE void *vx_alloc(VxHeap *heap, size_t size) { return vx_alloc_array(heap, 1, size, false); }

// Counts an object without taking it. The result stands for it: it is not NULL, and is never followed.
VX_FUNCTION VX_OUT_OF_LINE void *vx_tally(VxHeap *heap, int32_t count, size_t elementSize, bool counted) {
  size_t room = VX_ROOM((size_t)count * elementSize, counted);
  if (heap->piece->size > 0 && heap->piece->size + room > VX_PIECE_BYTES && heap->piece < heap->lastPiece) heap->piece++;
  heap->piece->size += room;
  return heap;
}

// The bytes of all the pieces, or -1 if they could not be measured.
VX_INLINE int32_t vx_heap_measured(const VxHeap *heap, const VxPiece *pieces) {
  size_t bytes = 0;
  for (int i = 0; i < VX_PIECES; i++) bytes += pieces[i].size;
  return heap->failed || bytes > INT32_MAX ? -1 : (int32_t)bytes;
}

// The elements of a counted array.
#define VX_LENGTH(array) ((int32_t)((const size_t *)(const void *)(array))[-1])

// In integers, as a core with no FPU would call a library to compare floats.
VX_INLINE bool vx_finite(float x) { return (vx_floatToBits(x) & 0x7f800000) != 0x7f800000; }

// `values` is NULL, or a counted array.
VX_FUNCTION bool vx_all_finite(const float *values) {
  if (!values) return true;
  size_t count = (size_t)VX_LENGTH(values);
  for (; count % 4; count--)
    if (!vx_finite(*values++)) return false;
  for (const float *end = values + count; values != end; values += 4)
    if (!vx_finite(values[0]) || !vx_finite(values[1]) || !vx_finite(values[2]) || !vx_finite(values[3])) return false;
  return true;
}

VX_INLINE void vx_heap_free(VxHeap *heap) {
  while (heap->blocks) {
    VxBlock *block = heap->blocks;
    heap->blocks = block->next;
    VX_FREE(block);
  }
}

/* generated code */

#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC pop_options
#endif
#endif
