// Gives training what the network hears in the product, by running the generated core.
#include "voxedge-core.h"

// For each step that is due, writes VX_FEATURE_COUNT inputs and the step's number. Returns their count, or -1 if memory ran out.
// If `judged`, the beam learns from the shipped network's verdicts, mistakes and all: the labels would give themselves
// away through it. If not, every other second is taken for speech, so that the result depends on no weights.
int extract(const int16_t *samples, int frames, int rate, int channels, bool judged, const float *defaults, int16_t *inputs, int32_t *steps) {
  float values[VX_SETTINGS_LENGTH];
  memcpy(values, defaults, sizeof values);
  values[VX_SLOT_SAMPLE_RATE] = (float)rate;
  values[VX_SLOT_CHANNELS] = (float)channels;
  VxHeap heap = {0};
  vx_Settings *settings = vx_Settings_new(&heap, values);
  vx_Pipeline *pipeline = settings ? vx_Pipeline_new(&heap, settings) : NULL;
  vx_Inputs *heard = pipeline ? vx_Inputs_new(&heap) : NULL;
  int count = 0;
  for (int frame = 0; heard && frame < frames; frame++) {
    vx_Signals *signals = pipeline->signals;
    signals->opening = frame == 0;
    signals->heedsPair = pipeline->feedback->heedsPair = true;
    vx_Pipeline_hear(pipeline, (int16_t *)samples + frame * settings->hop * channels);
    vx_Pipeline_analyse(pipeline);
    vx_Inputs_push(heard, signals, inputs + count * VX_FEATURE_COUNT);
    if (signals->due) steps[count++] = frame / VX_STEP_FRAMES;
    if (!judged) pipeline->feedback->verdict = frame / VX_FRAMES_PER_SECOND % 2 ? VX_VERDICT_SPEECH : VX_VERDICT_QUIET;
    else if (channels == 2) {
      vx_Decision_push(pipeline->decision, signals);
      pipeline->feedback->verdict = signals->verdict;
    }
  }
  vx_heap_free(&heap);
  return heard ? count : -1;
}
