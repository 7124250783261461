// What is too slow in Python: making bands, the core's own inputs, the filters in time, and the paths of alignment and of CTC.
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "voxedge-core.h"

enum { BANDS = VX_GAIN_BANDS, FINE_BANDS = 96, OUTPUTS = VX_PHONE_OUTPUTS };

// The powers of some rows of fine levels, in bands whose edges lie at any places among the fine ones.
void render(const uint8_t *levels, const int64_t *rows, int count, const double *edges, float *powers) {
  static double table[256];
  if (!table[0])
    for (int level = 0; level < 256; level++) table[level] = pow(10, level / 20.0);
  for (int t = 0; t < count; t++, powers += BANDS) {
    double sums[FINE_BANDS + 2] = {0}, below[BANDS + 1];
    for (int i = 0; i < FINE_BANDS; i++) sums[i + 1] = sums[i] + table[levels[rows[t] * FINE_BANDS + i]];
    for (int band = 0; band <= BANDS; band++) {
      int i = (int)edges[band];
      below[band] = sums[i] + (edges[band] - i) * (sums[i + 1] - sums[i]);
    }
    for (int band = 0; band < BANDS; band++) powers[band] = fmax(below[band + 1] - below[band], 0);
  }
}

// What a room adds to each frame from the frames before it.
void ring(const float *powers, int count, const float *envelope, int lags, float *restrict tail) {
  for (int t = 0; t < count; t++) {
    float sums[BANDS] = {0};
    for (int lag = 1; lag < lags && lag <= t; lag++)
      for (int band = 0; band < BANDS; band++) sums[band] += envelope[lag * BANDS + band] * powers[(t - lag) * BANDS + band];
    memcpy(tail + t * BANDS, sums, sizeof sums);
  }
}

// The core's inputs for each step. The first `resting` halves are heard as at rest.
void listen_in(const float *powers, int steps, int resting, int8_t *inputs) {
  VxHeap heap = {0};
  vx_PhoneInputs *core = vx_PhoneInputs_new(&heap);
  if (!core) abort();
  float heard[BANDS];
  for (int t = 0; t < 2 * steps; t++) {
    if (t >= resting || t % VX_RESTING_STRIDE == 0)
      for (int band = 0; band < BANDS; band++) heard[band] = powers[t * BANDS + band] * (VX_BIN_ONE * VX_BIN_ONE) + vx_leastPower(band);
    vx_PhoneInputs_hear(core, heard, t & 1);
    if (t & 1) vx_PhoneInputs_write(core, inputs, t / 2 * VX_PHONE_INPUTS);
  }
  vx_heap_free(&heap);
}

// The same for 16 kHz samples, through the core's own transform. A step is as long as a window, which begins every half step.
void probe(int16_t *samples, int steps, int8_t *inputs) {
  VxHeap heap = {0};
  vx_PhoneInputs *core = vx_PhoneInputs_new(&heap);
  vx_ShortTime *transform = vx_ShortTime_new(&heap, VX_WIDE_HOP, false);
  if (!core || !transform) abort();
  int32_t bins[VX_LONG_FFT];
  float powers[BANDS];
  for (int t = 0; t < 2 * steps; t++) {
    vx_ShortTime_analyse(transform, samples + t * VX_LONG_FFT / 2, VX_LONG_FFT, 0, bins);
    vx_measureBands(bins, powers);
    vx_PhoneInputs_hear(core, powers, t & 1);
    if (t & 1) vx_PhoneInputs_write(core, inputs, t / 2 * VX_PHONE_INPUTS);
  }
  vx_heap_free(&heap);
}

// Filters each channel over its past, which begins `ages[t]` steps before step t. Taps are by [lag, channel].
void filter(const float *x, const float *taps, const int32_t *ages, int steps, int channels, int lags, float *restrict y) {
  for (int t = 0; t < steps; t++, x += channels, y += channels) {
    for (int c = 0; c < channels; c++) y[c] = taps[c] * x[c];
    for (int lag = 1; lag < lags && lag <= ages[t]; lag++)
      for (int c = 0; c < channels; c++) y[c] += taps[lag * channels + c] * x[c - lag * channels];
  }
}

// Adds to the gradients of the input and of the taps.
void filter_back(const float *x, const float *taps, const int32_t *ages, int steps, int channels, int lags, const float *dy,
                 float *restrict dx, float *restrict dtaps) {
  for (int t = 0; t < steps; t++, x += channels, dx += channels, dy += channels)
    for (int lag = 0; lag < lags && lag <= ages[t]; lag++)
      for (int c = 0; c < channels; c++) {
        dx[c - lag * channels] += taps[lag * channels + c] * dy[c];
        dtaps[lag * channels + c] += x[c - lag * channels] * dy[c];
      }
}

// Takes a gradient back through a rectifier that gave `y`, and adds it to that of the biases.
void rectify_back(const float *y, int steps, int units, float *restrict dy, float *restrict dbiases) {
  for (int t = 0; t < steps; t++, y += units, dy += units)
    for (int u = 0; u < units; u++) dbiases[u] += dy[u] = y[u] > 0 ? dy[u] : 0;
}

// A state follows the one before it, unless it is entered from a junction between words. It may lead to another. -1 is none.
typedef struct { int32_t kind, from, to; } State;

// The best path of states from the first junction to the last. Returns 0 if there is none.
int align(const float *scores, int frames, int kinds, const State *states, int count, int junctions, int32_t *path) {
  const float NEVER = -1e30f;
  float best[count], reached[junctions];
  uint8_t *entered = malloc((size_t)frames * count);
  int32_t *through = malloc((size_t)frames * junctions * sizeof *through);
  if (!entered || !through) abort();
  for (int s = 0; s < count; s++) best[s] = NEVER;
  for (int j = 0; j < junctions; j++) reached[j] = j ? NEVER : 0;
  for (int t = 0; t < frames; t++) {
    for (int s = count - 1; s >= 0; s--) {
      float entry = states[s].from < 0 ? best[s - 1] : reached[states[s].from];
      entered[(size_t)t * count + s] = entry > best[s];
      best[s] = fmaxf(entry, best[s]) + scores[t * kinds + states[s].kind];
    }
    for (int j = 0; j < junctions; j++) reached[j] = NEVER;
    for (int s = 0; s < count; s++)
      if (states[s].to >= 0 && best[s] > reached[states[s].to]) reached[states[s].to] = best[s], through[t * junctions + states[s].to] = s;
  }
  int found = reached[junctions - 1] > NEVER / 2;
  for (int t = frames - 1, s = found ? through[frames * junctions - 1] : 0; found && t >= 0; t--) {
    path[t] = s;
    if (t && entered[(size_t)t * count + s]) s = states[s].from < 0 ? s - 1 : through[(t - 1) * junctions + states[s].from];
  }
  free(entered), free(through);
  return found;
}

// A phone, and the first and last step at which it may show.
typedef struct { int32_t phone, first, last; } Label;

// CTC in which each label keeps to its steps. Writes the gradient of the logits and returns the loss, or 0 if no path fits.
double ctc(const float *chances, int steps, const Label *labels, int count, float *gradient) {
  int states = 2 * count + 1, width = states + 2;
  double *forward = calloc((size_t)(steps + 1) * width, sizeof *forward), loss = 0;
  if (!forward) abort();
#define KIND(s) ((s) & 1 ? labels[(s) / 2].phone : VX_BLANK)
#define CHANCE(t, s) ((s) & 1 && ((t) < labels[(s) / 2].first || (t) > labels[(s) / 2].last) ? 0 : chances[(t) * OUTPUTS + KIND(s)] + 1e-12)
#define SKIPS(s) ((s) & 1 && (s) > 1 && (s) < states && KIND(s) != KIND((s) - 2))
  forward[2] = 1;
  for (int t = 0; t < steps; t++) {
    double *before = forward + t * width + 2, *now = before + width, sum = 1e-300;
    for (int s = t == steps - 1 && count ? states - 2 : 0; s < states; s++) {
      double reach = before[s] + before[s - 1] + (SKIPS(s) ? before[s - 2] : 0);
      // A blank leads nowhere once the next label's time has passed.
      if (reach > 0 && (s & 1 || s == states - 1 || t < labels[s / 2].last)) sum += now[s] = reach * CHANCE(t, s);
    }
    if (sum < 1e-200) return free(forward), 0;
    for (int s = 0; s < states; s++) now[s] /= sum;
    loss -= log(sum);
  }
  double backward[width];
  for (int s = 0; s < width; s++) backward[s] = s < states;
  for (int t = steps - 1; t >= 0; t--) {
    double *now = forward + (t + 1) * width + 2, sum = 1e-300;
    for (int s = 0; s < states; s++) sum += now[s] * backward[s];
    memcpy(gradient + t * OUTPUTS, chances + t * OUTPUTS, OUTPUTS * sizeof *gradient);
    for (int s = 0; s < states; s++) {
      backward[s] = now[s] > 0 ? backward[s] / sum : 0;
      if (backward[s] > 0) gradient[t * OUTPUTS + KIND(s)] -= now[s] * backward[s], backward[s] *= CHANCE(t, s);
    }
    for (int s = 0; s < states; s++) backward[s] += backward[s + 1] + (SKIPS(s + 2) ? backward[s + 2] : 0);
  }
  free(forward);
  return loss;
}
