// Gives training what the echo suppressor and the denoiser hear in the product, by running the generated core, and
// what each band's gain would do to the sound.
#include "voxedge-core.h"

// Of each band: the power that the gain acts on, its product with what is wanted, and the power of that.
enum { GIVEN, SHARED, WANTED, SUMS };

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

// For each step in which the network runs, writes its inputs, the sums and the step's number. With no `played`, that is
// the denoiser's. Returns the count of steps, or -1 if memory ran out.
int extract_cleaning(int16_t *heard, int16_t *wanted, int16_t *played, int frames, int rate, const float *defaults,
                     int16_t *inputs, float *sums, int32_t *steps) {
  float values[VX_SETTINGS_LENGTH];
  memcpy(values, defaults, sizeof values);
  values[VX_SLOT_SAMPLE_RATE] = (float)rate;
  values[VX_SLOT_CHANNELS] = values[VX_SLOT_ECHO] = 1;
  VxHeap heap = {0};
  vx_Settings *settings = vx_Settings_new(&heap, values);
  vx_Pipeline *pipeline = settings ? vx_Pipeline_new(&heap, settings) : NULL;
  vx_NoiseCues *noise = pipeline ? vx_NoiseCues_new(&heap) : NULL;
  vx_Channel *channel = noise ? vx_Channel_new(&heap, settings->hop) : NULL;
  vx_Spectrum *ideal = channel ? vx_Spectrum_new(&heap, settings) : NULL;
  // With gains that stay at 1, the bins are left as the gains find them.
  int16_t noLayers[] = {VX_ECHO_CUE_COUNT, 0};
  vx_Network *network = ideal ? pipeline->echo->suppressor->network : NULL;
  if (network) network->shape = noLayers;
  for (int band = 0; network && band < VX_GAIN_BANDS; band++) network->values[network->outputAt + band] = 30 * VX_ONE;
  int count = 0, width = played ? VX_ECHO_CUE_COUNT : VX_NOISE_CUE_COUNT;
  for (int frame = 0; ideal && frame < frames; frame++) {
    int hop = settings->hop;
    pipeline->signals->opening = frame == 0;
    if (played) vx_PlaybackQueue_add(pipeline->playback, played + frame * hop, hop);
    vx_PlaybackQueue_play(pipeline->playback, hop);
    vx_Pipeline_hear(pipeline, heard + frame * hop);
    vx_Channel_push(channel, wanted + frame * hop, 0, 1, frame == 0);
    vx_Spectrum_write(ideal, channel->samples, frame == 0);
    if (!ideal->line->stepped || (played && !pipeline->signals->playing)) continue;
    int32_t *given = pipeline->spectra->main->bins;
    if (played) memcpy(inputs + count * width, network->values, width * sizeof *inputs);
    else vx_NoiseCues_describe(noise, given, inputs + count * width);
    vx_Spectrum_transform(ideal, pipeline->transform);
    compare(given, ideal->bins, sums + count * VX_GAIN_BANDS * SUMS);
    steps[count++] = frame / VX_STEP_FRAMES;
  }
  vx_heap_free(&heap);
  return ideal ? count : -1;
}
