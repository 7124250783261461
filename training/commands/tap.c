// Runs the generated core as a detector with commands does, on tables that training is still fitting.
#include "voxedge-core.h"

typedef struct {
  float *settings;
  int16_t *shape;
  int8_t *weights;
  int16_t *scales, *biases, *judgement;
} Tables;

// What is known of an utterance at its end. The bounds are frames.
typedef struct {
  int32_t start, end, outcome, command, commandStart, commandEnd;
  float cues[VX_CUE_COUNT];
  uint8_t take[VX_MAX_TAKE_BYTES];
} Heard;

static VxHeap heap;
static vx_Stream *stream;
static vx_Taught *taught;

// Returns the size of a Heard, or -1 if memory ran out.
int restart(const Tables *tables) {
  vx_heap_free(&heap);
  heap = (VxHeap){0};
  if (!(stream = vx_Stream_new(&heap, tables->settings))) return -1;
  taught = stream->pipeline->follower->taught;
  taught->point->network = vx_Network_new(&heap, tables->shape, tables->weights, tables->scales, tables->biases);
  taught->matcher->judge->table = tables->judgement;
  return taught->point->network ? (int)sizeof(Heard) : -1;
}

static void keepInputs(int16_t *inputs, int point) {
  int count = taught->point->network->shape[0];
  memcpy(inputs + point * count, taught->point->network->values, count * sizeof *inputs);
}

// Less than 0 if there are events.
static int push(int16_t *samples, int16_t *played, int frame) {
  vx_Stream_playback(stream, played + frame * VX_WIDE_HOP, VX_WIDE_HOP);
  return vx_Stream_push(stream, samples + frame * VX_WIDE_HOP, 0, VX_WIDE_HOP);
}

void inputs_of_take(uint8_t *take, int16_t *inputs) {
  vx_Printer_begin(taught->printer, take);
  for (int point = 0; point < vx_pointsOf(take[0]); point++) {
    vx_Printer_describeNext(taught->printer, take);
    keepInputs(inputs, point);
  }
}

// The network is woken for good, and the follower is never let run it. Returns the count of points.
int inputs_of_stream(int16_t *samples, int16_t *played, int frames, int16_t *inputs) {
  vx_Phones *phones = stream->pipeline->follower->phones;
  int count = 0;
  // No utterance is that loud.
  stream->settings->minLevelDb = 6;
  for (int frame = 0; frame < frames; frame++) {
    float event[VX_EVENT_LENGTH];
    int16_t audio[VX_WIDE_HOP];
    if (push(samples, played, frame) < 0)
      while (vx_Stream_poll(stream, event, audio) != VX_EVENT_NONE) continue;
    vx_Phones_wake(phones, 0);
    if (!vx_Phones_run(phones, true)) continue;
    vx_History_read(taught->history, 0, VX_WINDOW_STEPS, taught->point->window);
    vx_Point_describe(taught->point, phones->middle, 0, phones->network->channelCount);
    keepInputs(inputs, count++);
  }
  return count;
}

void print(uint8_t *take, uint8_t *print) {
  vx_Stream_print(stream, take, print);
}

// How like a print is to those of one command.
float vet(uint8_t *print, uint8_t *prints, int length, int32_t *states, int stateCount) {
  float event[VX_EVENT_LENGTH];
  vx_Stream_vet(stream, print, 0, prints, length, states, stateCount, event);
  return taught->teacher->ownMargin;
}

// Returns the count of utterances, of which there is room for `most`.
int hear(int16_t *samples, int16_t *played, int frames, uint8_t *prints, int length, int32_t *states, int stateCount, Heard *heard,
         int most) {
  float event[VX_EVENT_LENGTH];
  int16_t audio[VX_WIDE_HOP];
  int count = 0;
  for (int frame = 0; frame < frames && count < most; frame++) {
    if (push(samples, played, frame) >= 0) continue;
    for (int kind; count < most && (kind = vx_Stream_poll(stream, event, audio)) != VX_EVENT_NONE;) {
      Heard *one = heard + count;
      vx_Match *named = taught->matcher->named;
      if (kind == VX_EVENT_SEARCH) vx_Stream_search(stream, NULL, 0, NULL, 0, prints, length, states, stateCount);
      if (kind == VX_EVENT_START) one->start = frame - (int)event[VX_FIELD_AGE];
      if (kind != VX_EVENT_END) continue;
      one->end = frame - (int)event[VX_FIELD_AGE] + 1;
      one->outcome = (int)event[VX_FIELD_OUTCOME];
      one->command = named->command;
      one->commandStart = frame - named->startAge;
      one->commandEnd = frame - named->endAge;
      memcpy(one->cues, named->cues, sizeof one->cues);
      vx_Stream_readTake(stream, one->take);
      count++;
    }
  }
  return count;
}
