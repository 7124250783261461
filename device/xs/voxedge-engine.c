// Binds the generated core to XS.
//
// Reading a property or converting a number can run script, and script can close the engine, shrink a
// buffer or make the collector move one. So each function first reads all its arguments, then takes its
// pointers, and runs no script after that.

#include "xsmc.h"
#include "xsHost.h"
#include "mc.xs.h"

// With PSRAM, malloc puts a large block there, behind the flash's cache, and the core would mostly wait for it.
#if __has_include("esp_heap_caps.h")
#include "esp_heap_caps.h"
#define allocateInternal(size) heap_caps_malloc(size, MALLOC_CAP_INTERNAL | MALLOC_CAP_8BIT)
#define allocateExternal(size) heap_caps_malloc(size, MALLOC_CAP_SPIRAM | MALLOC_CAP_8BIT)
#else
#define allocateInternal(size) c_malloc(size)
#define allocateExternal(size) NULL
#endif

// An application's manifest leaves phrases and commands out of flash with "defines": { "voxedge": { "recognition": 0 } }.
#if __has_include("mc.defines.h")
#include "mc.defines.h"
#endif
#if defined(MODDEF_VOXEDGE_RECOGNITION) && !MODDEF_VOXEDGE_RECOGNITION
#define VX_WITHOUT_OPTIONAL
#endif

#define VX_MALLOC c_malloc
#define VX_FREE c_free
#include "voxedge-core.h"

// device/engine.ts knows the size of this.
typedef struct {
  vx_Stream *stream;
  int32_t isExternal;
  VxPiece pieces[VX_PIECES];
  float settings[VX_SETTINGS_LENGTH];
} VoxedgeEngine;

// What a typed array claims of itself. Nothing here is trusted until `elementsOf` has checked it.
typedef struct {
  xsSlot *buffer;
  xsUnsignedValue byteOffset;
  xsUnsignedValue length;
} ArrayView;

void xs_voxedge_destructor(void *data) {
  VoxedgeEngine *engine = data;
  if (!engine) return;
  for (int i = 0; i < VX_PIECES; i++) c_free(engine->pieces[i].memory);
  c_free(engine);
}

// NULL before construction and after closing. Throws when `this` belongs to another class.
static VoxedgeEngine *engineOf(xsMachine *the) {
  return xsmcGetHostDataValidate(xsThis, (void *)xs_voxedge_destructor);
}

static VoxedgeEngine *openEngineOf(xsMachine *the) {
  VoxedgeEngine *engine = engineOf(the);
  if (!engine) xsUnknownError("the detector is closed");
  return engine;
}

// Release builds of XS do not check argument indices.
static void requireArguments(xsMachine *the, int count) {
  if (xsmcArgc < count) xsTypeError("too few arguments");
}

// XS hands out the memory of byte views only, so wider views are taken apart. `variable` keeps the buffer alive.
static ArrayView readView(xsMachine *the, xsSlot *array, xsSlot *variable) {
  ArrayView view;
  xsmcGet(*variable, *array, xsID_byteOffset);
  view.byteOffset = (xsUnsignedValue)xsmcToInteger(*variable);
  xsmcGet(*variable, *array, xsID_length);
  view.length = (xsUnsignedValue)xsmcToInteger(*variable);
  xsmcGet(*variable, *array, xsID_buffer);
  view.buffer = variable;
  return view;
}

// The address of the view's first `count` elements, which are sure to be aligned and inside the buffer.
static void *elementsOf(xsMachine *the, ArrayView view, xsUnsignedValue count, xsUnsignedValue size, int writable) {
  void *bytes;
  xsUnsignedValue byteLength;
  if (writable) xsmcGetBufferWritable(*view.buffer, &bytes, &byteLength);
  else xsmcGetBufferReadable(*view.buffer, &bytes, &byteLength);
  if (count > view.length || view.byteOffset > byteLength || count > (byteLength - view.byteOffset) / size)
    xsRangeError("array too short");
  bytes = (uint8_t *)bytes + view.byteOffset;
  if ((uintptr_t)bytes % size) xsRangeError("array not aligned");
  return bytes;
}

static float *settingsOf(xsMachine *the) {
  requireArguments(the, 1);
  xsmcVars(1);
  ArrayView view = readView(the, &xsArg(0), &xsVar(0));
  return elementsOf(the, view, VX_SETTINGS_LENGTH, sizeof(float), 0);
}

static void buildStream(VoxedgeEngine *engine) {
  VxHeap heap = vx_heap_place(engine->pieces);
  vx_Stream *stream = vx_Stream_new(&heap, engine->settings);
  // The measure is exact, so memory left over is as much a fault as too little.
  engine->stream = vx_heap_spent(&heap) ? stream : NULL;
  if (engine->stream && engine->isExternal) stream->boardFaults = VX_FAULT_SLOW_MEMORY;
}

static bool takePieces(VoxedgeEngine *engine) {
  for (VxPiece *piece = engine->pieces; piece < engine->pieces + VX_PIECES && piece->size; piece++) {
    if ((piece->memory = allocateInternal(piece->size))) continue;
    engine->isExternal = true;
    if (!(piece->memory = allocateExternal(piece->size))) return false;
  }
  return true;
}

// Measures, then builds. Called without `new`, as `memoryFor` is, it stops at the measure and returns it.
void xs_voxedge_constructor(xsMachine *the) {
  float *settings = settingsOf(the);
#ifdef VX_WITHOUT_OPTIONAL
  if (settings[VX_SLOT_PHRASES] > 0 || settings[VX_SLOT_COMMANDS] > 0)
    xsRangeError("phrases and commands are left out of this build: take voxedge.recognition from the manifest's defines");
#endif
  VxPiece pieces[VX_PIECES];
  int32_t bytes = vx_Stream_bytes(pieces, settings);
  if (xsmcTypeOf(xsTarget) == xsUndefinedType) {
    if (bytes < 0) xsRangeError("not enough memory to measure the detector");
    xsmcSetInteger(xsResult, (xsIntegerValue)sizeof(VoxedgeEngine) + bytes);
    return;
  }
  if (engineOf(the)) xsTypeError("already constructed");

  VoxedgeEngine *engine = bytes < 0 ? NULL : c_malloc(sizeof(VoxedgeEngine));
  if (engine) {
    engine->stream = NULL;
    engine->isExternal = false;
    c_memcpy(engine->pieces, pieces, sizeof(pieces));
    c_memcpy(engine->settings, settings, sizeof(engine->settings));
    if (takePieces(engine)) buildStream(engine);
  }
  if (!engine || !engine->stream) {
    xs_voxedge_destructor(engine);
    xsRangeError("not enough memory for the detector: try a shorter preRollMs or fewer options");
  }
  xsmcSetHostData(xsThis, engine);
}

static void pushElements(xsMachine *the, xsUnsignedValue size) {
  requireArguments(the, 3);
  xsmcVars(1);
  xsIntegerValue from = xsmcToInteger(xsArg(1));
  xsIntegerValue to = xsmcToInteger(xsArg(2));
  if (from < 0 || from > to) xsRangeError("invalid range of samples");
  ArrayView view = readView(the, &xsArg(0), &xsVar(0));
  void *samples = elementsOf(the, view, (xsUnsignedValue)to, size, 0);
  vx_Stream *stream = openEngineOf(the)->stream;
  int32_t reached =
      size == sizeof(float) ? vx_Stream_pushFloats(stream, samples, from, to) : vx_Stream_push(stream, samples, from, to);
  xsmcSetInteger(xsResult, reached);
}

void xs_voxedge_push(xsMachine *the) {
  pushElements(the, sizeof(int16_t));
}

void xs_voxedge_push_floats(xsMachine *the) {
  pushElements(the, sizeof(float));
}

static xsIntegerValue countOf(xsMachine *the, xsSlot *argument) {
  xsIntegerValue count = xsmcToInteger(*argument);
  if (count < 0) xsRangeError("invalid count of samples");
  return count;
}

void xs_voxedge_playback(xsMachine *the) {
  requireArguments(the, 2);
  xsmcVars(1);
  xsIntegerValue count = countOf(the, &xsArg(1));
  ArrayView view = readView(the, &xsArg(0), &xsVar(0));
  int16_t *samples = elementsOf(the, view, (xsUnsignedValue)count, sizeof(int16_t), 0);
  xsmcSetBoolean(xsResult, vx_Stream_playback(openEngineOf(the)->stream, samples, count));
}

void xs_voxedge_playback_room(xsMachine *the) {
  xsmcSetInteger(xsResult, vx_Stream_playbackRoom(openEngineOf(the)->stream));
}

void xs_voxedge_pass(xsMachine *the) {
  requireArguments(the, 1);
  xsIntegerValue count = countOf(the, &xsArg(0));
  vx_Stream_pass(openEngineOf(the)->stream, count);
}

void xs_voxedge_drain(xsMachine *the) {
  xsmcSetBoolean(xsResult, vx_Stream_drain(openEngineOf(the)->stream));
}

void xs_voxedge_poll(xsMachine *the) {
  requireArguments(the, 2);
  xsmcVars(2);
  ArrayView eventView = readView(the, &xsArg(0), &xsVar(0));
  ArrayView audioView = readView(the, &xsArg(1), &xsVar(1));
  vx_Stream *stream = openEngineOf(the)->stream;
  float *event = elementsOf(the, eventView, (xsUnsignedValue)stream->eventLength, sizeof(float), 1);
  int16_t *audio = elementsOf(the, audioView, (xsUnsignedValue)stream->hop, sizeof(int16_t), 1);
  xsmcSetInteger(xsResult, vx_Stream_poll(stream, event, audio));
}

// The callbacks are script, so the engine and the arrays are looked up anew after each call.
void xs_voxedge_deliver(xsMachine *the) {
  enum { EVENT, AUDIO, ON_AUDIO, ON_STREAM, RECEIVER, TELL_FRAME, NEWEST_SAMPLE, ARGUMENTS };
  requireArguments(the, ARGUMENTS);
  xsmcVars(2);
  ArrayView eventView = readView(the, &xsArg(EVENT), &xsVar(0));
  ArrayView audioView = readView(the, &xsArg(AUDIO), &xsVar(1));
  for (VoxedgeEngine *engine; (engine = engineOf(the));) {
    float *event = elementsOf(the, eventView, (xsUnsignedValue)engine->stream->eventLength, sizeof(float), 1);
    int16_t *audio = elementsOf(the, audioView, (xsUnsignedValue)engine->stream->hop, sizeof(int16_t), 1);
    int32_t kind = vx_Stream_pollFrame(engine->stream, event, audio);
    if (kind == VX_EVENT_NONE) return;
    if (kind == VX_EVENT_FRAME) xsCallFunction1(xsArg(TELL_FRAME), xsArg(RECEIVER), xsArg(NEWEST_SAMPLE));
    else xsCallFunction1(xsArg(kind == VX_EVENT_STREAM ? ON_STREAM : ON_AUDIO), xsArg(RECEIVER), xsArg(AUDIO));
  }
}

void xs_voxedge_tune(xsMachine *the) {
  requireArguments(the, 2);
  xsIntegerValue slot = xsmcToInteger(xsArg(0));
  float value = (float)xsmcToNumber(xsArg(1));
  vx_Stream_tune(openEngineOf(the)->stream, slot, value);
}

// The grammar may lie in flash. The core keeps no pointer to any of these.
void xs_voxedge_search(xsMachine *the) {
  enum { GRAMMAR, IN_FORCE, PRINTS, STATES, ARGUMENTS };
  requireArguments(the, ARGUMENTS);
  xsmcVars(ARGUMENTS);
  ArrayView views[ARGUMENTS];
  for (int i = 0; i < ARGUMENTS; i++) views[i] = readView(the, &xsArg(i), &xsVar(i));
  uint8_t *grammar = elementsOf(the, views[GRAMMAR], views[GRAMMAR].length, 1, 0);
  uint8_t *inForce = elementsOf(the, views[IN_FORCE], views[IN_FORCE].length, 1, 0);
  uint8_t *prints = elementsOf(the, views[PRINTS], views[PRINTS].length, 1, 0);
  int32_t *states = elementsOf(the, views[STATES], views[STATES].length, sizeof(int32_t), 1);
  vx_Stream_search(openEngineOf(the)->stream, grammar, (int32_t)views[GRAMMAR].length, inForce, (int32_t)views[IN_FORCE].length,
                   prints, (int32_t)views[PRINTS].length, states, (int32_t)views[STATES].length);
}

// A take and a print say in their first byte how long they are.
static uint8_t firstByteOf(xsMachine *the, ArrayView view) {
  return *(uint8_t *)elementsOf(the, view, 1, 1, 0);
}

void xs_voxedge_print(xsMachine *the) {
  requireArguments(the, 2);
  xsmcVars(2);
  ArrayView takeView = readView(the, &xsArg(0), &xsVar(0));
  ArrayView printView = readView(the, &xsArg(1), &xsVar(1));
  uint8_t steps = firstByteOf(the, takeView);
  uint8_t *take = elementsOf(the, takeView, VX_TAKE_HEAD_BYTES + steps * VX_STEP_BYTES, 1, 0);
  uint8_t *print = elementsOf(the, printView, VX_PRINT_HEAD_BYTES + vx_pointsOf(steps) * VX_POINT_BYTES, 1, 1);
  vx_Stream_print(openEngineOf(the)->stream, take, print);
}

void xs_voxedge_vet(xsMachine *the) {
  enum { PRINT, LESSON, PRINTS, STATES, EVENT, ARGUMENTS };
  requireArguments(the, ARGUMENTS);
  xsmcVars(ARGUMENTS);
  xsIntegerValue lesson = xsmcToInteger(xsArg(LESSON));
  ArrayView views[ARGUMENTS];
  for (int i = 0; i < ARGUMENTS; i++)
    if (i != LESSON) views[i] = readView(the, &xsArg(i), &xsVar(i));
  uint8_t *print = elementsOf(the, views[PRINT], VX_PRINT_HEAD_BYTES + firstByteOf(the, views[PRINT]) * VX_POINT_BYTES, 1, 1);
  uint8_t *prints = elementsOf(the, views[PRINTS], views[PRINTS].length, 1, 0);
  int32_t *states = elementsOf(the, views[STATES], views[STATES].length, sizeof(int32_t), 1);
  float *event = elementsOf(the, views[EVENT], VX_PLAIN_EVENT_LENGTH, sizeof(float), 1);
  vx_Stream_vet(openEngineOf(the)->stream, print, lesson, prints, (int32_t)views[PRINTS].length, states,
                (int32_t)views[STATES].length, event);
}

void xs_voxedge_rouse(xsMachine *the) {
  requireArguments(the, 1);
  bool expectant = xsmcToBoolean(xsArg(0));
  vx_Stream_rouse(openEngineOf(the)->stream, expectant);
}

void xs_voxedge_read_take(xsMachine *the) {
  requireArguments(the, 1);
  xsmcVars(1);
  ArrayView view = readView(the, &xsArg(0), &xsVar(0));
  uint8_t *take = elementsOf(the, view, VX_MAX_TAKE_BYTES, 1, 1);
  vx_Stream_readTake(openEngineOf(the)->stream, take);
}

// Builds the stream again in the memory that it has, so it cannot fail.
void xs_voxedge_reset(xsMachine *the) {
  buildStream(openEngineOf(the));
}

void xs_voxedge_checksum(xsMachine *the) {
  requireArguments(the, 2);
  xsmcVars(1);
  xsIntegerValue length = xsmcToInteger(xsArg(1));
  ArrayView view = readView(the, &xsArg(0), &xsVar(0));
  xsmcSetInteger(xsResult, vx_checksum(elementsOf(the, view, (xsUnsignedValue)length, 1, 0), length));
}

static xsIntegerValue within(xsMachine *the, xsSlot *argument, xsIntegerValue least, xsIntegerValue most) {
  xsIntegerValue value = xsmcToInteger(*argument);
  if (value < least || value > most) xsRangeError("invalid resampling");
  return value;
}

// These keep the core's sums inside 31 bits.
enum { LEAST_RATE = 8000, MOST_RATE = 48000, MOST_RESAMPLED = 1 << 14, MOST_PLACE = 1 << 30 };

void xs_voxedge_resample(xsMachine *the) {
  enum { INPUT, LENGTH, PLACE, FROM_RATE, TO_RATE, OUTPUT, ROOM, ARGUMENTS };
  requireArguments(the, ARGUMENTS);
  xsmcVars(2);
  xsIntegerValue length = countOf(the, &xsArg(LENGTH)), room = within(the, &xsArg(ROOM), 0, MOST_RESAMPLED);
  xsIntegerValue place = within(the, &xsArg(PLACE), 0, MOST_PLACE);
  xsIntegerValue fromRate = within(the, &xsArg(FROM_RATE), LEAST_RATE, MOST_RATE);
  xsIntegerValue toRate = within(the, &xsArg(TO_RATE), LEAST_RATE, MOST_RATE);
  ArrayView inputView = readView(the, &xsArg(INPUT), &xsVar(0));
  ArrayView outputView = readView(the, &xsArg(OUTPUT), &xsVar(1));
  int16_t *input = elementsOf(the, inputView, (xsUnsignedValue)length, sizeof(int16_t), 0);
  int16_t *output = elementsOf(the, outputView, (xsUnsignedValue)room, sizeof(int16_t), 1);
  xsmcSetInteger(xsResult, vx_resample(input, length, place, fromRate, toRate, output, room));
}

void xs_voxedge_reach(xsMachine *the) {
  requireArguments(the, 2);
  xsIntegerValue fromRate = within(the, &xsArg(0), LEAST_RATE, MOST_RATE);
  xsIntegerValue toRate = within(the, &xsArg(1), LEAST_RATE, MOST_RATE);
  xsmcSetInteger(xsResult, vx_resamplingReach(fromRate, toRate));
}

void xs_voxedge_close(xsMachine *the) {
  VoxedgeEngine *engine = engineOf(the);
  xsmcSetHostData(xsThis, NULL);
  xs_voxedge_destructor(engine);
}
