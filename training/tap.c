// Runs the generated core as the product does, and gives training what a network hears in it. The networks themselves are
// kept from running, so nothing here depends on weights.
#include "voxedge-core.h"

enum { AUTO, ECHO, DENOISE };
// Of each band: the power that a gain acts on, its product with what is wanted, and the power of that.
enum { GIVEN, SHARED, WANTED, SUMS };

typedef struct {
  // `width` is the count of inputs that the core sets. The weights that it was built with may be for another.
  int32_t network, width, frames;
  // After this many frames the stream is muted for `mutedFrames`, if for any.
  int32_t muteAt, mutedFrames;
  float *settings;
  // `played` and `wanted` may be null.
  int16_t *heard, *played, *wanted;
  // For each step in which the network would run: its inputs, its number and, with `wanted`, the sums.
  int16_t *inputs;
  int32_t *steps;
  float *sums;
} Tap;

// Takes away a network's layers, and leaves its first outputs at this logit for good.
static vx_Network *still(vx_Network *network, int16_t *shape, int outputs, int logit) {
  shape[0] = network->shape[0], shape[1] = 0;
  network->shape = shape;
  for (int i = 0; i < outputs; i++) network->values[network->outputAt + i] = logit * VX_ONE;
  return network;
}

static void compare(const int32_t *given, const int32_t *wanted, float *sums) {
  for (int band = 0; band < VX_GAIN_BANDS; band++, sums += SUMS) {
    sums[GIVEN] = sums[SHARED] = sums[WANTED] = 0;
    for (int at = 2 * VX_GAIN_EDGES[band]; at < 2 * VX_GAIN_EDGES[band + 1]; at++) {
      sums[GIVEN] += (float)given[at] * given[at];
      sums[SHARED] += (float)given[at] * wanted[at];
      sums[WANTED] += (float)wanted[at] * wanted[at];
    }
  }
}

// A signal's bins, as the core would have them.
typedef struct {
  vx_Channel *channel;
  vx_Spectrum *spectrum;
} Twin;

static bool make(Twin *twin, VxHeap *heap, int hop) {
  return (twin->channel = vx_Channel_new(heap, hop)) && (twin->spectrum = vx_Spectrum_new(heap, hop, false, false));
}

static void hear(Twin *twin, int16_t *samples, int channels, bool opening) {
  vx_Channel_push(twin->channel, samples, 0, channels, opening);
  vx_Spectrum_write(twin->spectrum, twin->channel->samples, opening);
}

static int32_t *binsOf(Twin *twin, vx_Pipeline *pipeline) {
  vx_Spectrum_transform(twin->spectrum, pipeline->transform);
  return twin->spectrum->bins;
}

// The output's own bins are used up by now, but what the pair took out of them is not.
static int32_t *binsAfterPair(Twin *primary, vx_Pipeline *pipeline) {
  int32_t *bins = binsOf(primary, pipeline);
  for (int at = 0; at < 2 * VX_GAIN_EDGES[VX_GAIN_BANDS]; at++) bins[at] -= pipeline->removal->removed[at];
  return bins;
}

static void dropEvents(vx_Stream *stream) {
  float event[VX_EVENT_LENGTH];
  int16_t audio[3 * VX_WIDE_HOP];
  while (vx_Stream_poll(stream, event, audio) != VX_EVENT_NONE) continue;
}

// Returns the count of steps, or -1 if memory ran out.
int listen_in(const Tap *tap) {
  VxHeap heap = {0};
  vx_Stream *stream = vx_Stream_new(&heap, tap->settings);
  Twin heard, wanted;
  if (!stream || !make(&heard, &heap, stream->hop) || !make(&wanted, &heap, stream->hop)) return vx_heap_free(&heap), -1;

  vx_Pipeline *pipeline = stream->pipeline;
  int16_t shapes[3][2];
  vx_Network *networks[3] = {0};
  if (tap->network == AUTO)
    networks[AUTO] = still(((vx_AutoEndpointer *)pipeline->decision->method)->network, shapes[AUTO], VX_OUT_NEAR + VX_SURE + 1, -30);
  if (pipeline->echo) networks[ECHO] = still(pipeline->echo->suppressor->network, shapes[ECHO], VX_GAIN_BANDS, 30);
  if (pipeline->denoiser) networks[DENOISE] = still(pipeline->denoiser->gains->network, shapes[DENOISE], VX_GAIN_BANDS, 30);

  int hop = stream->hop, channels = stream->settings->channels, size = hop * channels, width = tap->width, count = 0;
  for (int frame = 0; frame < tap->frames; frame++) {
    if (tap->mutedFrames && frame == tap->muteAt) {
      while (vx_Stream_drain(stream)) dropEvents(stream);
      vx_Stream_pass(stream, tap->mutedFrames * hop);
    }
    if (tap->played) vx_Stream_playback(stream, tap->played + frame * hop, hop);
    if (vx_Stream_push(stream, tap->heard + frame * size, 0, size) < 0) dropEvents(stream);
    if (tap->wanted) hear(&wanted, tap->wanted + frame * hop, 1, frame == 0);
    if (tap->wanted && tap->network == DENOISE) hear(&heard, tap->heard + frame * size, channels, frame == 0);
    bool ran = tap->network == AUTO   ? pipeline->signals->due
               : tap->network == ECHO ? pipeline->spectra->main->line->stepped && pipeline->signals->playing
                                      : pipeline->signals->stepped;
    if (!ran) continue;
    memcpy(tap->inputs + count * width, networks[tap->network]->values, width * sizeof *tap->inputs);
    if (tap->wanted) {
      int32_t *given = tap->network == ECHO ? pipeline->spectra->main->bins : binsAfterPair(&heard, pipeline);
      compare(given, binsOf(&wanted, pipeline), tap->sums + count * VX_GAIN_BANDS * SUMS);
    }
    tap->steps[count++] = frame / VX_STEP_FRAMES;
  }
  vx_heap_free(&heap);
  return count;
}

// Puts pairs of logits, a frame's and the sure one, through `auto`'s rules and the segmenter. Writes the first frame of each
// utterance and the one after its last, and returns how many numbers that is, or -1 if memory ran out.
int segment(float *values, const float *logits, int frames, int32_t *bounds) {
  VxHeap heap = {0};
  vx_Settings *settings = vx_Settings_new(&heap, values);
  vx_Segmenter *segmenter = settings ? vx_Segmenter_new(&heap, settings) : NULL;
  vx_Rules *rules = segmenter ? vx_Rules_new(&heap) : NULL;
  int count = 0;
  for (int frame = 0; rules && frame < frames; frame++) {
    vx_Rules_push(rules, logits[2 * frame], logits[2 * frame + 1]);
    vx_Segmenter_push(segmenter, rules->verdict);
    for (int step; (step = vx_Segmenter_next(segmenter)) != VX_STEP_NONE;)
      if (step != VX_STEP_FRAME) bounds[count++] = frame - segmenter->age + (step == VX_STEP_END);
  }
  vx_heap_free(&heap);
  return rules ? count & ~1 : -1;
}
