// Gives training the features that the product computes, by running the generated core.
#include "voxedge-core.h"

// Writes VX_FEATURE_COUNT values for each step of `frames` frames. Returns 0 if memory ran out.
int extract(const int16_t *samples, int frames, int rate, int channels, const float *defaults, int16_t *out) {
  float values[VX_SETTINGS_LENGTH];
  memcpy(values, defaults, sizeof values);
  values[VX_SLOT_SAMPLE_RATE] = (float)rate;
  values[VX_SLOT_CHANNELS] = (float)channels;
  VxHeap heap = {0};
  vx_Settings *settings = vx_Settings_new(&heap, values);
  vx_FrontEnd *front = settings ? vx_FrontEnd_new(&heap, settings) : NULL;
  vx_Transform *transform = front ? vx_Transform_new(&heap) : NULL;
  vx_Features *features = transform ? vx_Features_new(&heap, channels, transform) : NULL;
  for (int frame = 0; features && frame < frames; frame++) {
    vx_FrontEnd_push(front, (int16_t *)samples + frame * settings->hop * channels);
    if (vx_Features_push(features, front)) {
      memcpy(out, features->values, VX_FEATURE_COUNT * sizeof *out);
      out += VX_FEATURE_COUNT;
    }
  }
  vx_heap_free(&heap);
  return features != NULL;
}
