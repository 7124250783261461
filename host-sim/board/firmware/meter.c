// Counts instructions, memory and collections. Built for the host, it counts the last two only.
#include <malloc.h>

#include "esp_heap_caps.h"
#include "firmware.h"

// What an allocator such as ESP-IDF's adds to a block, at most.
#define ALLOCATION_OVERHEAD_BYTES 8
#define PAINT 0xa5
#define PAINTED_STACK_BYTES 32768
// So many painted slots in a row are past the end of the stack.
#define UNTOUCHED_SLOTS 16

uint64_t meterInstructions;
uint32_t meterCollections;
uint32_t meterNativeBytes;
static volatile int isCounting;
// Unlike `meterNativeBytes`, this falls again.
static uint32_t liveNativeBytes;
static uint32_t largestAllocationBytes, allocations;
static int allocationsUntilFailure;
static int hasPsram;

void xs_failAllocation(xsMachine *the) {
  allocationsUntilFailure = xsmcToInteger(xsArg(0));
}

void *meterMalloc(size_t size) {
  hostMayBlock();
  if (allocationsUntilFailure > 0 && --allocationsUntilFailure == 0) return NULL;
  void *block = malloc(size);
  allocations++;
  meterNativeBytes += size + ALLOCATION_OVERHEAD_BYTES;
  if (size > largestAllocationBytes) largestAllocationBytes = size;
  if (block) liveNativeBytes += malloc_usable_size(block) + ALLOCATION_OVERHEAD_BYTES;
  return block;
}

void xs_fitPsram(xsMachine *the) {
  hasPsram = 1;
}

void *heap_caps_malloc(size_t size, uint32_t caps) {
  return (caps & MALLOC_CAP_INTERNAL) || hasPsram ? meterMalloc(size) : NULL;
}

void *meterCalloc(size_t count, size_t size) {
  void *block = meterMalloc(count * size);
  return block ? memset(block, 0, count * size) : NULL;
}

void meterFree(void *block) {
  hostMayBlock();
  if (block) liveNativeBytes -= malloc_usable_size(block) + ALLOCATION_OVERHEAD_BYTES;
  free(block);
}

static uint32_t scriptStackBytes(xsMachine *the);

void xs_recordMemory(xsMachine *the) {
  meterPause();
  xsCollectGarbage();
  uint32_t stackSlots = scriptStackBytes(the) / sizeof(txSlot) + (the->stackTop - the->stack);
  const double reading[] = {the->currentHeapCount, the->currentChunksSize, stackSlots, liveNativeBytes,
                            largestAllocationBytes, allocations};
  recordNumbers("memory", 6, reading);
  meterResume();
}

uint32_t meterScriptBytes(xsMachine *the) {
  return the->currentHeapCount * sizeof(txSlot) + the->currentChunksSize;
}

// Call it just after a collection. A heap's first slot links it to the next, and points at its end.
uint32_t meterCopiedCodeBytes(xsMachine *the) {
  uint32_t bytes = 0;
  for (txSlot *heap = the->firstHeap; heap; heap = heap->next)
    for (txSlot *slot = heap + 1; slot < heap->value.reference; slot++)
      if (slot->kind == XS_CODE_KIND) bytes += ((txChunk *)slot->value.code.address)[-1].size;
  return bytes;
}

// Every collection marks every live host object once.
static void countCollection(txMachine *the, void *data, txMarkRoot markRoot) {
  meterCollections++;
}

void meterWatchCollections(xsMachine *the) {
  static const txHostHooks hooks = {NULL, countCollection, NULL};
  static xsSlot watcher;
  watcher = xsNewHostObject(NULL);
  xsRemember(watcher);
  fxSetHostHooks(the, &watcher, &hooks);
  xsmcSetHostData(watcher, &watcher);
}

#ifdef __riscv

#define READ_CSR(name) ({ uint32_t value; __asm__ volatile("csrr %0, " #name : "=r"(value)); value; })
#define FLASH_START 0x80000000u
#define FLASH_HALFWORDS (1 << 20)
#define TIMER_NOW (*(volatile uint64_t *)0x200bff8)
#define TIMER_ALARM (*(volatile uint64_t *)0x2004000)

static uint32_t resumedAt;
static uint8_t *stackPaintEnd;
// How often each address of the program was sampled, or divided.
static uint32_t *hits;

// 32 bits are enough: no stretch between a resume and a pause comes near them.
void meterResume(void) {
  isCounting = 1;
  resumedAt = READ_CSR(minstret);
}

void meterPause(void) {
  meterInstructions += READ_CSR(minstret) - resumedAt;
  isCounting = 0;
}

void meterPaintStacks(xsMachine *the) {
  memset(the->stackBottom, PAINT, (the->stack - the->stackBottom) * sizeof(txSlot));
  __asm__ volatile("mv %0, sp" : "=r"(stackPaintEnd));
  for (volatile uint8_t *byte = stackPaintEnd - PAINTED_STACK_BYTES; byte < stackPaintEnd; byte++) *byte = PAINT;
}

static uint32_t usedBytes(const uint8_t *bottom, const uint8_t *top) {
  while (bottom < top && *bottom == PAINT) bottom++;
  return top - bottom;
}

// From the top down, since XS formats numbers in whatever is free at the bottom.
static uint32_t scriptStackBytes(xsMachine *the) {
  txSlot *deepest = the->stack;
  while (deepest - UNTOUCHED_SLOTS >= the->stackBottom && usedBytes((uint8_t *)(deepest - UNTOUCHED_SLOTS), (uint8_t *)deepest))
    deepest--;
  return (the->stack - deepest) * sizeof(txSlot);
}

// The deepest that the C stack and the interpreter's stack have been since they were painted.
uint32_t meterStackBytes(xsMachine *the) {
  return usedBytes(stackPaintEnd - PAINTED_STACK_BYTES, stackPaintEnd) + scriptStackBytes(the);
}

// A timer tick is 100 instructions. The period varies so that it cannot lock on to a loop.
__attribute__((interrupt("machine"), aligned(4))) static void sample(void) {
  static uint32_t seed = 1;
  if (isCounting) hits[(READ_CSR(mepc) - FLASH_START) / 2]++;
  seed = seed * 1664525 + 1013904223;
  TIMER_ALARM = TIMER_NOW + 10 + (seed >> 27);
}

void meterStartSampling(void) {
  hits = calloc(FLASH_HALFWORDS, sizeof(uint32_t));
#ifndef COUNT_DIVISIONS
  TIMER_ALARM = TIMER_NOW;
  __asm__ volatile("csrw mtvec, %0; csrs mie, %1; csrsi mstatus, 8" : : "r"(sample), "r"(1 << 7));
#endif
}

#ifdef COUNT_DIVISIONS
// The core, built with -mno-fdiv, calls this for every division.
float __divsf3(float dividend, float divisor) {
  if (hits) hits[((uint32_t)__builtin_return_address(0) - 2 - FLASH_START) / 2]++;
  return dividend / divisor;
}
#endif

void meterRecordAddresses(void) {
  __asm__ volatile("csrci mstatus, 8");
  for (uint32_t i = 0; hits && i < FLASH_HALFWORDS; i++)
    if (hits[i]) recordNumbers("meter:address", 2, (double[]){FLASH_START + 2 * i, hits[i]});
}

#else

void meterResume(void) {}
void meterPause(void) {}
void meterPaintStacks(xsMachine *the) {}
static uint32_t scriptStackBytes(xsMachine *the) { return 0; }
uint32_t meterStackBytes(xsMachine *the) { return 0; }
void meterStartSampling(void) {}
void meterRecordAddresses(void) {}

#endif
