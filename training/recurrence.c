// The loop over time of a gated recurrent unit, forwards and backwards. On a CPU, PyTorch's own spends most of
// its time dispatching tiny operations. Arrays are [time][batch][unit]; batch is a multiple of 8 and size of 32.
#include <math.h>
#include <stddef.h>
#include <string.h>

enum { ROWS = 8, COLUMNS = 32, MAX_SIZE = 256 };
typedef float Lanes __attribute__((vector_size(64), aligned(4)));

// out[ROWS][n] = a[ROWS][k] × w[k][n]
static void multiply(float *restrict out, const float *a, const float *w, int k, int n) {
  for (int column = 0; column < n; column += COLUMNS) {
    Lanes sums[ROWS][2] = {0};
    for (int i = 0; i < k; i++) {
      const Lanes *weights = (const Lanes *)(w + i * n + column);
      for (int row = 0; row < ROWS; row++) {
        sums[row][0] += a[row * k + i] * weights[0];
        sums[row][1] += a[row * k + i] * weights[1];
      }
    }
    for (int row = 0; row < ROWS; row++) {
      *(Lanes *)(out + row * n + column) = sums[row][0];
      *(Lanes *)(out + row * n + column + COLUMNS / 2) = sums[row][1];
    }
  }
}

static inline float sigmoid(float x) { return 1 / (1 + expf(-fminf(fmaxf(x, -30), 30))); }

// states has one more time than the rest, and the first is given. kept gets the three gates and the new gate's recurrent term.
void forward(int times, int batch, int size, const float *restrict inputs, const float *restrict transposed,
             const float *restrict bias, float *restrict states, float *restrict kept) {
  float sums[ROWS * 3 * MAX_SIZE];
  for (size_t at = 0; at < (size_t)times * batch; at += ROWS) {
    multiply(sums, states + at * size, transposed, size, 3 * size);
    for (int row = 0; row < ROWS; row++) {
      const float *x = inputs + (at + row) * 3 * size, *s = sums + row * 3 * size, *h = states + (at + row) * size;
      float *gates = kept + (at + row) * 4 * size, *next = states + (at + row + batch) * size;
#pragma GCC ivdep
      for (int i = 0; i < size; i++) {
        float reset = sigmoid(x[i] + s[i] + bias[i]);
        float update = sigmoid(x[size + i] + s[size + i] + bias[size + i]);
        float recurrent = s[2 * size + i] + bias[2 * size + i];
        float fresh = 2 * sigmoid(2 * (x[2 * size + i] + reset * recurrent)) - 1;
        gates[i] = reset, gates[size + i] = update, gates[2 * size + i] = fresh, gates[3 * size + i] = recurrent;
        next[i] = fresh + update * (h[i] - fresh);
      }
    }
  }
}

// Writes the gradients of the input and recurrent terms. carried, [batch][size], starts at zero.
void backward(int times, int batch, int size, const float *restrict outer, const float *restrict weights,
              const float *restrict states, const float *restrict kept, float *restrict carried,
              float *restrict toInputs, float *restrict toRecurrent) {
  float sums[ROWS * MAX_SIZE];
  for (ptrdiff_t at = (ptrdiff_t)times * batch - ROWS; at >= 0; at -= ROWS) {
    float *carry = carried + at % batch * size;
    for (int row = 0; row < ROWS; row++) {
      const float *gates = kept + (at + row) * 4 * size, *h = states + (at + row) * size;
      float *dx = toInputs + (at + row) * 3 * size, *ds = toRecurrent + (at + row) * 3 * size;
#pragma GCC ivdep
      for (int i = 0; i < size; i++) {
        float reset = gates[i], update = gates[size + i], fresh = gates[2 * size + i];
        float dh = outer[(at + row) * size + i] + carry[row * size + i];
        float dFresh = dh * (1 - update) * (1 - fresh * fresh);
        dx[i] = ds[i] = dFresh * gates[3 * size + i] * reset * (1 - reset);
        dx[size + i] = ds[size + i] = dh * (h[i] - fresh) * update * (1 - update);
        dx[2 * size + i] = dFresh;
        ds[2 * size + i] = dFresh * reset;
        carry[row * size + i] = dh * update;
      }
    }
    multiply(sums, toRecurrent + at * 3 * size, weights, 3 * size, size);
    for (int i = 0; i < ROWS * size; i++) carry[i] += sums[i];
  }
}
