// What the stand-in for ESP-IDF's I2S calls (i2s.c) shares with the hardware that it drives (wires.c).
#pragma once

#include "driver/i2s_pdm.h"
#include "firmware.h"

#define MAX_DMA_BUFFERS 8

typedef struct Channel {
  enum { REGISTERED, READY, RUNNING } state;
  int port;
  bool isOutput;
  i2s_role_t role;
  // In full duplex, the direction that was initialised later runs only while the other does.
  bool isSlave;
  i2s_std_config_t standard;
  // The slots of a frame in a DMA buffer, their width, and which microphone is in the first.
  int slots, slotBytes, firstMicrophone;
  uint32_t bufferCount, bufferFrames, bufferBytes;
  uint8_t *buffers[MAX_DMA_BUFFERS];
  // Frames since it was enabled, and bytes preloaded since it was last disabled.
  uint32_t position, preloadedBytes;
  // The buffer that finished last, until its interrupt is served.
  uint8_t *finished;
  i2s_isr_callback_t callback;
  void *context;
} Channel;

// Of each port, the input and then the output.
extern Channel *channels[CHIP_PORTS][2];
