// One I2S port of ESP-IDF 6.0, in both directions.
//
// The interrupts move each DMA buffer to or from a ring of 16-bit samples, and script reads and writes the rings.
// i2s_channel_read and i2s_channel_write are not used: the two directions of a port get DMA queues of one length, and
// the input needs a long one where the output must be short. The interrupts use no floats and allocate nothing. They are
// not in IRAM, so ESP-IDF refuses them under CONFIG_I2S_ISR_IRAM_SAFE.
//
// As in voxedge-engine.c, a function converts its arguments first, as that can run script, and only then takes pointers.

#include "xsmc.h"
#include "xsHost.h"

#include "driver/i2s_pdm.h"
#include "driver/i2s_std.h"
#include "esp_timer.h"

// In sample frames. What is in the DMA buffers cannot be taken back: 24 ms at 16 kHz, and 48 ms at 8 kHz.
#define DMA_FRAMES 128
#define DMA_BUFFERS 3
#define CALLBACK_FRAMES 512
// Powers of two, so that positions may wrap.
#define INPUT_FRAMES 4096
#define OUTPUT_FRAMES 2048
// The two interrupts come in either order, so one block that was sent may wait for the next.
#define SENT_BLOCKS 2
#define FULL_VOLUME 32768
// Above this rate, 128 clocks a sample are too fast for a PDM microphone, and 64 are used.
#define SLOW_PDM_MAX_HZ 24000

typedef struct {
  int16_t queue[OUTPUT_FRAMES];
  uint32_t writtenFrames, takenFrames;
  // How many written samples the hardware holds, by block: the one that is leaving its FIFO, then each DMA buffer.
  uint32_t inHardware[1 + DMA_BUFFERS];
  // The latest blocks, on their way from the output's interrupt to `played`.
  int16_t sent[SENT_BLOCKS][DMA_FRAMES];
  uint32_t sentBlocks, pairedBlocks;
  // What went to the speaker as each frame of the input's ring was recorded.
  int16_t played[INPUT_FRAMES];
} Output;

// Script and the interrupts change the counts, and `isPosted`, only in critical sections.
typedef struct {
  xsMachine *the;
  xsSlot object, onReadable, onWritable;
  i2s_chan_handle_t rx, tx;
  int16_t *input;
  Output *output;
  int32_t channels, slotBits, gain, volume;
  // The slots of a frame in a DMA buffer, and which of them is channel 0.
  int32_t slots, firstSlot;
  uint32_t capturedFrames, readFrames, lostFrames, untoldFrames;
  uint32_t blockUs, lastBlockUs;
  bool isRxOn, isTxOn, isClosed;
  // A call of `deliver` is queued or running, and will free a port that was closed.
  bool isPosted;
} Port;

// The first call of ESP-IDF that failed.
typedef struct {
  const char *call;
  esp_err_t error;
} Failure;

static bool succeeded(Failure *failure, const char *call, esp_err_t error) {
  if (error != ESP_OK && !failure->call) *failure = (Failure){call, error};
  return error == ESP_OK;
}

#define TRY(function, ...) succeeded(failure, #function, function(__VA_ARGS__))

// The SDK turns off the table behind esp_err_to_name on most chips. These are all that the I2S driver gives.
static const char *nameOf(esp_err_t error) {
#define NAMED(code) if (error == code) return #code
  NAMED(ESP_FAIL);
  NAMED(ESP_ERR_NO_MEM);
  NAMED(ESP_ERR_INVALID_ARG);
  NAMED(ESP_ERR_INVALID_STATE);
  NAMED(ESP_ERR_NOT_FOUND);
  NAMED(ESP_ERR_NOT_SUPPORTED);
  NAMED(ESP_ERR_TIMEOUT);
  return esp_err_to_name(error);
}

static void throwIfFailed(xsMachine *the, const Failure *failure) {
  if (failure->call) xsUnknownError("%s failed: %s (0x%x)", failure->call, nameOf(failure->error), (unsigned)failure->error);
}

// The interrupts

static void deliver(void *machine, void *refcon, uint8_t *message, uint16_t messageLength);

// Gain comes before the low 8 of 24 bits are rounded away. What is then too loud is clipped.
static int16_t sampleAt(const Port *port, const void *buffer, int32_t index) {
  int32_t wide = port->slotBits == 32 ? ((const int32_t *)buffer)[index] >> 8 : ((const int16_t *)buffer)[index] * 256;
  int32_t sample = (wide * port->gain + 128) >> 8;
  return (int16_t)(sample > INT16_MAX ? INT16_MAX : sample < INT16_MIN ? INT16_MIN : sample);
}

static bool onReceived(i2s_chan_handle_t handle, i2s_event_data_t *event, void *context) {
  (void)handle;
  Port *port = context;
  Output *output = port->output;
  uint32_t nowUs = (uint32_t)esp_timer_get_time();
  modCriticalSectionBegin();
  // While flash is written, interrupts wait, and only the last buffer to fill is announced.
  uint32_t blocksDue = (nowUs - port->lastBlockUs) / port->blockUs;
  if (blocksDue > 1 && port->capturedFrames) port->lostFrames += (blocksDue - 1) * DMA_FRAMES;
  port->lastBlockUs = nowUs;

  const int16_t *sent = NULL;
  if (output && output->pairedBlocks != output->sentBlocks) sent = output->sent[output->pairedBlocks++ % SENT_BLOCKS];
  if (port->capturedFrames - port->readFrames > INPUT_FRAMES - DMA_FRAMES) port->lostFrames += DMA_FRAMES;
  else {
    uint32_t at = port->capturedFrames % INPUT_FRAMES;
    int16_t *to = port->input + at * (uint32_t)port->channels;
    for (int32_t i = 0; i < DMA_FRAMES; i++)
      for (int32_t channel = 0; channel < port->channels; channel++)
        *to++ = sampleAt(port, event->dma_buf, i * port->slots + (port->firstSlot ^ channel));
    if (sent) c_memcpy(output->played + at, sent, sizeof(output->sent[0]));
    else if (output) c_memset(output->played + at, 0, sizeof(output->sent[0]));
    port->capturedFrames += DMA_FRAMES;
  }

  if (port->untoldFrames < CALLBACK_FRAMES) port->untoldFrames += DMA_FRAMES;
  bool isDue = port->untoldFrames == CALLBACK_FRAMES && !port->isPosted;
  port->isPosted |= isDue;
  modCriticalSectionEnd();
  // If the machine's queue is full, the next block tries again.
  if (isDue && modMessagePostToMachineFromISR(port->the, deliver, port)) port->isPosted = false;
  return false;
}

// Refills the buffer that has just been sent, with silence where nothing is queued. Both slots get the same sample.
static bool onSent(i2s_chan_handle_t handle, i2s_event_data_t *event, void *context) {
  (void)handle;
  Port *port = context;
  Output *output = port->output;
  modCriticalSectionBegin();
  uint32_t count = output->writtenFrames - output->takenFrames;
  if (count > DMA_FRAMES) count = DMA_FRAMES;
  if (output->sentBlocks - output->pairedBlocks == SENT_BLOCKS) output->pairedBlocks++;
  int16_t *sent = output->sent[output->sentBlocks++ % SENT_BLOCKS];
  int16_t *narrow = event->dma_buf;
  int32_t *wide = event->dma_buf;
  for (uint32_t i = 0; i < DMA_FRAMES; i++) {
    int32_t sample = i < count ? output->queue[output->takenFrames++ % OUTPUT_FRAMES] : 0;
    sent[i] = (int16_t)((sample * port->volume + FULL_VOLUME / 2) >> 15);
    if (port->slotBits == 32) wide[2 * i] = wide[2 * i + 1] = sent[i] * 65536;
    else narrow[2 * i] = narrow[2 * i + 1] = sent[i];
  }
  for (int i = 0; i < DMA_BUFFERS; i++) output->inHardware[i] = output->inHardware[i + 1];
  output->inHardware[DMA_BUFFERS] = count;
  modCriticalSectionEnd();
  return false;
}

// Opening and closing

enum { SAMPLE_RATE, CHANNELS, IS_PDM, IS_SLAVE, SLOT_BITS, IS_RIGHT, GAIN, CLOCK, WORD_SELECT, DATA_IN, DATA_OUT, MASTER_CLOCK, SETTINGS };

// The wire is always stereo, as the ESP32 swaps pairs of 16-bit samples in mono.
static bool initPhilips(Port *port, const int32_t *settings, Failure *failure) {
  i2s_data_bit_width_t bits = port->slotBits == 32 ? I2S_DATA_BIT_WIDTH_32BIT : I2S_DATA_BIT_WIDTH_16BIT;
  const i2s_std_config_t config = {
    .clk_cfg = I2S_STD_CLK_DEFAULT_CONFIG((uint32_t)settings[SAMPLE_RATE]),
    .slot_cfg = I2S_STD_PHILIPS_SLOT_DEFAULT_CONFIG(bits, I2S_SLOT_MODE_STEREO),
    .gpio_cfg = {
      .mclk = (gpio_num_t)settings[MASTER_CLOCK],
      .bclk = (gpio_num_t)settings[CLOCK],
      .ws = (gpio_num_t)settings[WORD_SELECT],
      .dout = (gpio_num_t)settings[DATA_OUT],
      .din = (gpio_num_t)settings[DATA_IN],
    },
  };
  port->slots = 2;
  port->firstSlot = settings[IS_RIGHT];
  // In a master, the direction that is initialised first drives the clocks.
  return (!port->tx || TRY(i2s_channel_init_std_mode, port->tx, &config)) &&
         TRY(i2s_channel_init_std_mode, port->rx, &config);
}

#if SOC_I2S_SUPPORTS_PDM2PCM
static bool initPdm(Port *port, const int32_t *settings, Failure *failure) {
  i2s_slot_mode_t mode = port->channels == 2 ? I2S_SLOT_MODE_STEREO : I2S_SLOT_MODE_MONO;
  i2s_pdm_rx_config_t config = {
    .clk_cfg = I2S_PDM_RX_CLK_DEFAULT_CONFIG((uint32_t)settings[SAMPLE_RATE]),
    .slot_cfg = I2S_PDM_RX_SLOT_DEFAULT_CONFIG(I2S_DATA_BIT_WIDTH_16BIT, mode),
    .gpio_cfg = {.clk = (gpio_num_t)settings[CLOCK], .din = (gpio_num_t)settings[DATA_IN]},
  };
  if (settings[SAMPLE_RATE] <= SLOW_PDM_MAX_HZ) config.clk_cfg.dn_sample_mode = I2S_PDM_DSR_16S;
  port->slots = port->channels;
  if (port->channels == 1) config.slot_cfg.slot_mask = settings[IS_RIGHT] ? I2S_PDM_SLOT_RIGHT : I2S_PDM_SLOT_LEFT;
#if SOC_I2S_HW_VERSION_1
  else port->firstSlot = settings[IS_RIGHT];
#else
  // Later chips put the right microphone first.
  else port->firstSlot = !settings[IS_RIGHT];
#endif
  return TRY(i2s_channel_init_pdm_rx_mode, port->rx, &config);
}
#else
#define initPdm(port, settings, failure) false
#endif

static void deleteChannels(Port *port, Failure *failure) {
  if (port->rx) TRY(i2s_del_channel, port->rx);
  if (port->tx) TRY(i2s_del_channel, port->tx);
  port->rx = port->tx = NULL;
}

static bool openChannels(Port *port, const int32_t *settings, Failure *failure) {
  i2s_role_t role = settings[IS_SLAVE] ? I2S_ROLE_SLAVE : I2S_ROLE_MASTER;
  // Only the first port has PDM.
  i2s_chan_config_t config = I2S_CHANNEL_DEFAULT_CONFIG(settings[IS_PDM] ? I2S_NUM_0 : I2S_NUM_AUTO, role);
  config.dma_desc_num = DMA_BUFFERS;
  config.dma_frame_num = DMA_FRAMES;
#if SOC_I2S_HW_VERSION_1
  // Here a port has one clock, and ESP-IDF would let PDM change it under an open output. So the whole port must be free.
  if (settings[IS_PDM]) {
    if (!TRY(i2s_new_channel, &config, &port->tx, &port->rx)) return false;
    deleteChannels(port, failure);
  }
#endif
  const i2s_event_callbacks_t receiving = {.on_recv = onReceived}, sending = {.on_sent = onSent};
  return TRY(i2s_new_channel, &config, port->output ? &port->tx : NULL, &port->rx) &&
         (settings[IS_PDM] ? initPdm(port, settings, failure) : initPhilips(port, settings, failure)) &&
         TRY(i2s_channel_register_event_callback, port->rx, &receiving, port) &&
         (!port->tx || TRY(i2s_channel_register_event_callback, port->tx, &sending, port));
}

// Otherwise the DMA buffers would begin with what they held at the last stop.
static bool preloadSilence(Port *port, Failure *failure) {
  static const uint8_t zeros[64] = {0};
  for (size_t loaded = sizeof(zeros); loaded == sizeof(zeros);)
    if (!TRY(i2s_channel_preload_data, port->tx, zeros, sizeof(zeros), &loaded)) return false;
  return true;
}

static void halt(Port *port, Failure *failure) {
  if (port->isRxOn) port->isRxOn = !TRY(i2s_channel_disable, port->rx);
  if (port->isTxOn) port->isTxOn = !TRY(i2s_channel_disable, port->tx);
  modCriticalSectionBegin();
  port->capturedFrames = port->readFrames = port->untoldFrames = 0;
  Output *output = port->output;
  if (output) {
    output->takenFrames = output->writtenFrames;
    output->pairedBlocks = output->sentBlocks;
    c_memset(output->inHardware, 0, sizeof(output->inHardware));
  }
  modCriticalSectionEnd();
}

// Frees all but the Port itself. Returns false, and keeps the memory, if an interrupt may still come for it.
static bool release(Port *port, Failure *failure) {
  halt(port, failure);
  if (port->isRxOn || port->isTxOn) return false;
  deleteChannels(port, failure);
  c_free(port->input);
  c_free(port->output);
  return true;
}

// An open port is never collected, so this runs only when the machine ends, and its queue with it.
void xs_voxedge_i2s_destructor(void *data) {
  Failure failure = {0};
  if (data && release(data, &failure)) c_free(data);
}

// NULL once closed. Throws when `this` belongs to another class.
static Port *portOf(xsMachine *the) {
  return xsmcGetHostDataValidate(xsThis, (void *)xs_voxedge_i2s_destructor);
}

static Port *openPortOf(xsMachine *the) {
  Port *port = portOf(the);
  if (!port) xsUnknownError("the I2S port is closed");
  return port;
}

// Only the constructor calls this, with settings that it has checked but for what depends on the chip.
void xs_voxedge_i2s_open(xsMachine *the) {
  int32_t settings[SETTINGS];
  for (int i = 0; i < SETTINGS; i++) settings[i] = xsmcToInteger(xsArg(i));
  // ESP-IDF checks some pins only.
  for (int i = CLOCK; i < SETTINGS; i++) {
    int pin = settings[i];
    if (pin >= 0 && !GPIO_IS_VALID_GPIO(pin)) xsRangeError("this chip has no pin %d", pin);
    bool isInput = i == DATA_IN || (settings[IS_SLAVE] && i != DATA_OUT);
    if (pin >= 0 && !isInput && !GPIO_IS_VALID_OUTPUT_GPIO(pin)) xsRangeError("pin %d is an input only", pin);
  }
#if !SOC_I2S_SUPPORTS_PDM2PCM
  if (settings[IS_PDM]) xsRangeError("this chip cannot decode PDM: use an I2S microphone, or an ESP32 or ESP32-S3");
#endif
  (void)portOf(the);

  Port *port = c_calloc(1, sizeof(Port));
  if (!port) xsRangeError("not enough memory for the I2S port");
  port->the = the;
  port->channels = settings[CHANNELS];
  port->slotBits = settings[SLOT_BITS];
  port->gain = settings[GAIN];
  port->volume = FULL_VOLUME;
  port->blockUs = (uint32_t)(DMA_FRAMES * 1000000 / settings[SAMPLE_RATE]);
  port->input = c_calloc(INPUT_FRAMES * (size_t)port->channels, sizeof(int16_t));
  if (settings[DATA_OUT] >= 0) port->output = c_calloc(1, sizeof(Output));
  Failure failure = {0};
  if (!port->input || (settings[DATA_OUT] >= 0 && !port->output) || !openChannels(port, settings, &failure)) {
    xs_voxedge_i2s_destructor(port);
    throwIfFailed(the, &failure);
    xsRangeError("not enough memory for the I2S port");
  }
  port->object = xsThis;
  port->onReadable = xsArg(SETTINGS);
  port->onWritable = xsArg(SETTINGS + 1);
  xsRemember(port->object);
  xsRemember(port->onReadable);
  xsRemember(port->onWritable);
  xsmcSetHostData(xsThis, port);
}

void xs_voxedge_i2s_close(xsMachine *the) {
  Port *port = portOf(the);
  if (!port) return;
  Failure failure = {0};
  if (release(port, &failure)) {
    xsmcSetHostData(xsThis, NULL);
    xsForget(port->onWritable);
    xsForget(port->onReadable);
    xsForget(port->object);
    port->isClosed = true;
    if (!port->isPosted) c_free(port);
  }
  throwIfFailed(the, &failure);
}

void xs_voxedge_i2s_start(xsMachine *the) {
  Port *port = openPortOf(the);
  Failure first = {0}, *failure = &first;
  if (port->isRxOn) return;
  if (port->tx) port->isTxOn = preloadSilence(port, failure) && TRY(i2s_channel_enable, port->tx);
  if (!first.call) port->isRxOn = TRY(i2s_channel_enable, port->rx);
  if (first.call) halt(port, failure);
  throwIfFailed(the, failure);
}

void xs_voxedge_i2s_stop(xsMachine *the) {
  Failure failure = {0};
  halt(openPortOf(the), &failure);
  throwIfFailed(the, &failure);
}

// Reading and writing

static uint32_t readableFrames(const Port *port) {
  modCriticalSectionBegin();
  uint32_t frames = port->capturedFrames - port->readFrames;
  modCriticalSectionEnd();
  return frames;
}

static uint32_t writableFrames(const Output *output) {
  modCriticalSectionBegin();
  uint32_t frames = OUTPUT_FRAMES - (output->writtenFrames - output->takenFrames);
  modCriticalSectionEnd();
  return frames;
}

static void callBack(xsMachine *the, Port *port, xsSlot *callback, uint32_t frames, uint32_t channels) {
  if (frames && xsmcTest(*callback))
    xsCallFunction2(*callback, port->object, xsInteger((xsIntegerValue)(frames * channels * sizeof(int16_t))),
                    xsInteger((xsIntegerValue)frames));
}

// The speaker is served first, as reading may take long. Either callback may stop or close the port.
static void deliver(void *machine, void *refcon, uint8_t *message, uint16_t messageLength) {
  (void)message, (void)messageLength;
  Port *port = refcon;
  modCriticalSectionBegin();
  port->untoldFrames = 0;
  modCriticalSectionEnd();
  xsBeginHost(machine);
  if (port->isTxOn) callBack(the, port, &port->onWritable, writableFrames(port->output), 1);
  if (port->isRxOn) callBack(the, port, &port->onReadable, readableFrames(port), (uint32_t)port->channels);
  xsEndHost(machine);
  modCriticalSectionBegin();
  port->isPosted = false;
  modCriticalSectionEnd();
  if (port->isClosed) c_free(port);
}

// Copies frames of `size` bytes out of one of the two rings that run in step with the input.
static void copyOut(uint8_t *to, const void *ring, uint32_t position, uint32_t frames, uint32_t size) {
  uint32_t at = position % INPUT_FRAMES, first = frames < INPUT_FRAMES - at ? frames : INPUT_FRAMES - at;
  c_memcpy(to, (const uint8_t *)ring + at * size, first * size);
  c_memcpy(to + first * size, ring, (frames - first) * size);
}

void xs_voxedge_i2s_read(xsMachine *the) {
  bool hasBuffer = xsmcArgc > 0 && xsmcTypeOf(xsArg(0)) == xsReferenceType;
  bool hasCount = xsmcArgc > 0 && !hasBuffer && xsmcTypeOf(xsArg(0)) != xsUndefinedType;
  xsIntegerValue count = hasCount ? xsmcToInteger(xsArg(0)) : INT32_MAX;
  Port *port = openPortOf(the);
  uint32_t size = (uint32_t)port->channels * sizeof(int16_t);
  void *bytes;
  xsUnsignedValue byteLength = count < 0 ? 0 : (xsUnsignedValue)count;
  if (hasBuffer) xsmcGetBufferWritable(xsArg(0), &bytes, &byteLength);
  if (byteLength < size) xsRangeError("there is no room for one sample frame");
  uint32_t frames = readableFrames(port);
  if (!frames) return;
  if (frames > byteLength / size) frames = byteLength / size;

  if (xsmcArgc > 1 && xsmcTypeOf(xsArg(1)) != xsUndefinedType) {
    void *played;
    xsmcGetBufferWritable(xsArg(1), &played, &byteLength);
    if (byteLength / sizeof(int16_t) < frames) xsRangeError("played is too short");
    if (port->output) copyOut(played, port->output->played, port->readFrames, frames, sizeof(int16_t));
    else c_memset(played, 0, frames * sizeof(int16_t));
  }
  if (hasBuffer) xsmcSetInteger(xsResult, (xsIntegerValue)(frames * size));
  else {
    xsmcSetArrayBuffer(xsResult, NULL, (xsIntegerValue)(frames * size));
    bytes = xsmcToArrayBuffer(xsResult);
  }
  copyOut(bytes, port->input, port->readFrames, frames, size);
  modCriticalSectionBegin();
  port->readFrames += frames;
  modCriticalSectionEnd();
}

void xs_voxedge_i2s_write(xsMachine *the) {
  Output *output = openPortOf(the)->output;
  if (!output) xsUnknownError("the I2S port has no dataOut pin");
  if (xsmcArgc < 1) xsTypeError("invalid buffer");
  void *bytes;
  xsUnsignedValue byteLength;
  xsmcGetBufferReadable(xsArg(0), &bytes, &byteLength);
  uint32_t frames = byteLength / sizeof(int16_t);
  if (byteLength % sizeof(int16_t)) xsRangeError("full samples only");
  if (frames > writableFrames(output)) xsRangeError("insufficient space");
  uint32_t at = output->writtenFrames % OUTPUT_FRAMES, first = frames < OUTPUT_FRAMES - at ? frames : OUTPUT_FRAMES - at;
  c_memcpy(output->queue + at, bytes, first * sizeof(int16_t));
  c_memcpy(output->queue, (uint8_t *)bytes + first * sizeof(int16_t), (frames - first) * sizeof(int16_t));
  modCriticalSectionBegin();
  output->writtenFrames += frames;
  modCriticalSectionEnd();
}

void xs_voxedge_i2s_discard(xsMachine *the) {
  Output *output = openPortOf(the)->output;
  modCriticalSectionBegin();
  if (output) output->takenFrames = output->writtenFrames;
  modCriticalSectionEnd();
}

void xs_voxedge_i2s_get_queued(xsMachine *the) {
  const Output *output = openPortOf(the)->output;
  modCriticalSectionBegin();
  uint32_t frames = output ? output->writtenFrames - output->takenFrames : 0;
  for (int i = 0; output && i <= DMA_BUFFERS; i++) frames += output->inHardware[i];
  modCriticalSectionEnd();
  xsmcSetInteger(xsResult, (xsIntegerValue)frames);
}

void xs_voxedge_i2s_get_lost(xsMachine *the) {
  xsmcSetNumber(xsResult, openPortOf(the)->lostFrames);
}

void xs_voxedge_i2s_get_volume(xsMachine *the) {
  xsmcSetNumber(xsResult, (double)openPortOf(the)->volume / FULL_VOLUME);
}

void xs_voxedge_i2s_set_volume(xsMachine *the) {
  double volume = xsmcArgc > 0 ? xsmcToNumber(xsArg(0)) : -1;
  if (!(volume >= 0 && volume <= 1)) xsRangeError("volume must be a number from 0 to 1");
  openPortOf(the)->volume = (int32_t)(volume * FULL_VOLUME + 0.5);
}
