// Stands in for ESP-IDF 6.0's I2S driver. It keeps the documented states of a channel, and gives the errors that the
// driver gives. What would be undefined there ends the run.
#include "i2s.h"

#define MAX_DMA_BYTES 4092
// About what the driver's queue, semaphores, descriptors and interrupt take.
#define CHANNEL_OVERHEAD_BYTES 700
// The fastest clock that PDM microphones commonly take.
#define MAX_PDM_HZ 3250000

Channel *channels[CHIP_PORTS][2];
static int callsUntilFailure;
// On the ESP32, deleting one channel of a port marks the other as free too.
static bool isForgotten[CHIP_PORTS];

// As under the SDK, which leaves its table out.
const char *esp_err_to_name(esp_err_t error) {
  return "UNKNOWN ERROR";
}

void xs_failCall(xsMachine *the) {
  callsUntilFailure = xsmcToInteger(xsArg(0));
}

static bool isToFail(void) {
  hostMayBlock();
  return callsUntilFailure > 0 && --callsUntilFailure == 0;
}

static esp_err_t enter(const Channel *channel, bool isAllowed) {
  hostRequire(channels[channel->port][channel->isOutput] == channel, "the channel has been deleted");
  return isToFail() ? ESP_ERR_NO_MEM : isAllowed ? ESP_OK : ESP_ERR_INVALID_STATE;
}

#define ENTER(channel, isAllowed)                  \
  do {                                             \
    if (!channel) return ESP_ERR_INVALID_ARG;      \
    esp_err_t error = enter(channel, isAllowed);   \
    if (error) return error;                       \
  } while (0)

esp_err_t i2s_new_channel(const i2s_chan_config_t *config, i2s_chan_handle_t *tx, i2s_chan_handle_t *rx) {
  if ((!tx && !rx) || config->id >= CHIP_PORTS || config->dma_desc_num < 2) return ESP_ERR_INVALID_ARG;
  hostRequire(config->dma_desc_num <= MAX_DMA_BUFFERS, "too many DMA buffers for the stand-in");
  for (int port = 0; port < CHIP_PORTS; port++) {
    if (config->id != I2S_NUM_AUTO && config->id != port) continue;
    hostRequire(!isForgotten[port], "the driver would give away a channel that is in use");
    if ((rx && channels[port][0]) || (tx && channels[port][1])) continue;
    // As in the driver, the output is made first, and stays if the input then fails.
    for (int isOutput = 1; isOutput >= 0; isOutput--) {
      i2s_chan_handle_t *handle = isOutput ? tx : rx;
      if (!handle) continue;
      Channel *channel = isToFail() ? NULL : meterCalloc(1, sizeof(Channel) + CHANNEL_OVERHEAD_BYTES);
      if (!channel) return ESP_ERR_NO_MEM;
      *channel = (Channel){.port = port, .isOutput = isOutput, .role = config->role};
      channel->bufferCount = config->dma_desc_num;
      channel->bufferFrames = config->dma_frame_num;
      *handle = channels[port][isOutput] = channel;
    }
    return ESP_OK;
  }
  return ESP_ERR_NOT_FOUND;
}

void xs_takeOutput(xsMachine *the) {
  const i2s_chan_config_t config = I2S_CHANNEL_DEFAULT_CONFIG(I2S_NUM_AUTO, I2S_ROLE_MASTER);
  i2s_chan_handle_t output;
  hostRequire(i2s_new_channel(&config, &output, NULL) == ESP_OK, "no output is free");
}

static esp_err_t makeReady(Channel *channel, uint32_t sampleRate, int bits, int slots) {
  hostRequire(sampleRate == recordingSampleRate, "the recording has another rate");
  channel->slots = slots;
  channel->slotBytes = bits / 8;
  channel->bufferBytes = channel->bufferFrames * slots * channel->slotBytes;
  hostRequire(channel->bufferBytes <= MAX_DMA_BYTES, "the driver would shorten the DMA buffers");
  for (uint32_t i = 0; i < channel->bufferCount; i++)
    if (!(channel->buffers[i] = meterCalloc(1, channel->bufferBytes))) return ESP_ERR_NO_MEM;
  channel->state = READY;
  return ESP_OK;
}

esp_err_t i2s_channel_init_std_mode(Channel *channel, const i2s_std_config_t *config) {
  ENTER(channel, channel->state == REGISTERED);
  hostRequire(config->slot_cfg.slot_mode == I2S_SLOT_MODE_STEREO, "the order of mono samples depends on the chip");
  const Channel *other = channels[channel->port][!channel->isOutput];
  channel->isSlave = other && other->state != REGISTERED;
  hostRequire(!channel->isSlave || !memcmp(&other->standard, config, sizeof(*config)),
              "the two directions of a port need the same configuration");
  channel->standard = *config;
  const double wiring[] = {config->gpio_cfg.bclk, config->gpio_cfg.ws,   config->gpio_cfg.din,
                           config->gpio_cfg.dout, config->gpio_cfg.mclk, 2 * config->slot_cfg.data_bit_width};
  if (!channel->isSlave) recordNumbers(channel->role == I2S_ROLE_SLAVE ? "i2s:slave" : "i2s:philips", 6, wiring);
  return makeReady(channel, config->clk_cfg.sample_rate_hz, config->slot_cfg.data_bit_width, 2);
}

#if SOC_I2S_SUPPORTS_PDM2PCM
esp_err_t i2s_channel_init_pdm_rx_mode(Channel *channel, const i2s_pdm_rx_config_t *config) {
  ENTER(channel, channel->state == REGISTERED);
  if (channel->isOutput || channel->port != 0) return ESP_ERR_INVALID_ARG;
  uint32_t clockHz = config->clk_cfg.sample_rate_hz * (config->clk_cfg.dn_sample_mode == I2S_PDM_DSR_16S ? 128 : 64);
  hostRequire(config->slot_cfg.data_bit_width == 16 && clockHz <= MAX_PDM_HZ, "PDM has 16 bits, and a limit to its clock");
  channel->firstMicrophone = config->slot_cfg.slot_mask == I2S_PDM_SLOT_RIGHT;
#if !SOC_I2S_HW_VERSION_1
  channel->firstMicrophone |= config->slot_cfg.slot_mode == I2S_SLOT_MODE_STEREO;
#else
  hostRequire(!channels[0][1], "PDM would change the clock of the output on its port");
#endif
  recordNumbers("i2s:pdm", 3, (double[]){config->gpio_cfg.clk, config->gpio_cfg.din, clockHz});
  return makeReady(channel, config->clk_cfg.sample_rate_hz, 16, config->slot_cfg.slot_mode);
}
#endif

esp_err_t i2s_channel_register_event_callback(Channel *channel, const i2s_event_callbacks_t *callbacks, void *context) {
  ENTER(channel, channel->state != RUNNING);
  channel->callback = channel->isOutput ? callbacks->on_sent : callbacks->on_recv;
  channel->context = context;
  return ESP_OK;
}

esp_err_t i2s_channel_preload_data(Channel *channel, const void *bytes, size_t size, size_t *loaded) {
  ENTER(channel, channel->state == READY);
  if (!channel->isOutput) return ESP_ERR_INVALID_ARG;
  for (*loaded = 0; *loaded < size && channel->preloadedBytes < channel->bufferCount * channel->bufferBytes;) {
    uint32_t at = channel->preloadedBytes++;
    channel->buffers[at / channel->bufferBytes][at % channel->bufferBytes] = ((const uint8_t *)bytes)[(*loaded)++];
  }
  return ESP_OK;
}

esp_err_t i2s_channel_enable(Channel *channel) {
  ENTER(channel, channel->state == READY);
  channel->state = RUNNING;
  channel->position = 0;
  return ESP_OK;
}

esp_err_t i2s_channel_disable(Channel *channel) {
  ENTER(channel, channel->state == RUNNING);
  channel->state = READY;
  channel->preloadedBytes = 0;
  channel->finished = NULL;
  return ESP_OK;
}

// Its only failure is the wrong state.
esp_err_t i2s_del_channel(Channel *channel) {
  hostMayBlock();
  if (!channel) return ESP_ERR_INVALID_ARG;
  if (channel->state == RUNNING) return ESP_ERR_INVALID_STATE;
  channels[channel->port][channel->isOutput] = NULL;
#if SOC_I2S_HW_VERSION_1
  isForgotten[channel->port] = channels[channel->port][!channel->isOutput];
#endif
  for (uint32_t i = 0; i < channel->bufferCount; i++) meterFree(channel->buffers[i]);
  meterFree(channel);
  return ESP_OK;
}
