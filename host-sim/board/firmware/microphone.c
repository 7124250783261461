// The native half of a stand-in for the ESP32's audio input, fed from audio.raw.
//
// As there, the ring has a 32-bit word for each frame, mono or stereo, and the writer does not wait for the
// reader: once it has gone round, a ring's worth of audio is lost without notice.
#include <fcntl.h>
#include <unistd.h>

#include "firmware.h"

#define RING_FRAMES 4096

static int recording;
static int repeatsLeft;
static uint64_t framesCaptured;
static int16_t ring[RING_FRAMES][2];
static int readIndex, writeIndex;
static int sampleRate, channels, isOpen, isStarted;
static xsSlot input;
static xsIdentifier onReadable;

int microphoneClock(c_timeval *now, void *zone) {
  static uint64_t framesCounted;
  static uint32_t seconds, remainder;
  remainder += framesCaptured - framesCounted;
  framesCounted = framesCaptured;
  if (sampleRate) {
    seconds += remainder / sampleRate;
    remainder %= sampleRate;
  }
  now->tv_sec = seconds;
  now->tv_usec = sampleRate ? remainder * 1000 / (sampleRate / 1000) : 0;
  return 0;
}

void microphoneOpenRecording(int repeats) {
  recording = open("audio.raw", O_RDONLY);
  repeatsLeft = repeats - 1;
}

// Goes back to the start for as many repeats as were asked for.
static int readFrames(int16_t *samples, int frames) {
  int frameBytes = channels * sizeof(int16_t);
  int count = read(recording, samples, frames * frameBytes) / frameBytes;
  if (count > 0 || repeatsLeft-- <= 0) return count;
  lseek(recording, 0, SEEK_SET);
  return readFrames(samples, frames);
}

int microphoneCapture(int frames) {
  static int16_t block[2 * RING_FRAMES];
  if (!channels) return 0;
  int count = readFrames(block, frames < RING_FRAMES ? frames : RING_FRAMES);
  framesCaptured += count;
  for (int i = 0; isStarted && i < count; i++) {
    ring[writeIndex][0] = block[i * channels];
    ring[writeIndex][1] = block[i * channels + channels - 1];
    writeIndex = (writeIndex + 1) % RING_FRAMES;
  }
  return count;
}

static xsUnsignedValue waitingBytes(void) {
  return (writeIndex - readIndex + RING_FRAMES) % RING_FRAMES * channels * sizeof(int16_t);
}

void microphoneDeliver(xsMachine *the) {
  if (isOpen && waitingBytes()) xsCall1(xsAccess(input), onReadable, xsInteger(waitingBytes()));
}

void xs_microphone_destructor(void *data) {}

void xs_microphone_open(xsMachine *the) {
  if (isOpen) xsUnknownError("already in use");
  sampleRate = xsmcToInteger(xsArg(0));
  channels = xsmcToInteger(xsArg(1));
  onReadable = xsID("onReadable");
  input = xsThis;
  xsRemember(input);
  isOpen = 1;
}

void xs_microphone_read(xsMachine *the) {
  if (!isOpen) xsSyntaxError("closed");
  if (!waitingBytes()) return;
  int16_t *samples;
  xsUnsignedValue bytes;
  xsmcGetBufferWritable(xsArg(0), (void **)&samples, &bytes);
  if (!bytes || bytes > waitingBytes()) xsUnknownError("invalid size");
  for (int frames = bytes / sizeof(int16_t) / channels; frames > 0;) {
    int run = frames < RING_FRAMES - readIndex ? frames : RING_FRAMES - readIndex;
    const int16_t *from = ring[readIndex], *end = from + 2 * run;
    if (channels == 2)
      for (; from < end; from += 2, samples += 2) samples[0] = from[0], samples[1] = from[1];
    else
      for (; from < end; from += 2) *samples++ = from[0];
    readIndex = (readIndex + run) % RING_FRAMES;
    frames -= run;
  }
  xsmcSetInteger(xsResult, bytes);
}

void xs_microphone_start(xsMachine *the) {
  if (!isOpen) xsSyntaxError("closed");
  isStarted = 1;
}

void xs_microphone_stop(xsMachine *the) {
  isStarted = 0;
  readIndex = writeIndex;
}

void xs_microphone_close(xsMachine *the) {
  xs_microphone_stop(the);
  if (isOpen) xsForget(input);
  isOpen = 0;
}
