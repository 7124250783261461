// Stands in for the names of ESP-IDF 6.0 that voxedge-i2s.c uses. See ../i2s.c.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Each kind of firmware plays another chip: the core with an FPU the ESP32, this computer the S3, and the other core the C3.
#if defined(__riscv_flen)
#define SOC_I2S_HW_VERSION_1 1
#define SOC_I2S_SUPPORTS_PDM2PCM 1
#define CHIP_PORTS 2
#define GPIO_IS_VALID_GPIO(pin) (pin < 40 && pin != 24 && (pin < 28 || pin > 31))
#define GPIO_IS_VALID_OUTPUT_GPIO(pin) (GPIO_IS_VALID_GPIO(pin) && pin < 34)
#elif !defined(__riscv)
#define SOC_I2S_SUPPORTS_PDM2PCM 1
#define CHIP_PORTS 2
#define GPIO_IS_VALID_GPIO(pin) (pin < 49 && (pin < 22 || pin > 25))
#define GPIO_IS_VALID_OUTPUT_GPIO GPIO_IS_VALID_GPIO
#else
#define CHIP_PORTS 1
#define GPIO_IS_VALID_GPIO(pin) (pin < 22)
#define GPIO_IS_VALID_OUTPUT_GPIO GPIO_IS_VALID_GPIO
#endif

typedef int esp_err_t;
enum { ESP_FAIL = -1, ESP_OK, ESP_ERR_NO_MEM = 0x101, ESP_ERR_INVALID_ARG, ESP_ERR_INVALID_STATE };
enum { ESP_ERR_NOT_FOUND = 0x105, ESP_ERR_NOT_SUPPORTED, ESP_ERR_TIMEOUT };
const char *esp_err_to_name(esp_err_t error);

typedef enum { GPIO_NUM_NC = -1 } gpio_num_t;
enum { I2S_NUM_AUTO = -1, I2S_NUM_0 };
typedef enum { I2S_ROLE_MASTER, I2S_ROLE_SLAVE } i2s_role_t;
typedef enum { I2S_DATA_BIT_WIDTH_16BIT = 16, I2S_DATA_BIT_WIDTH_32BIT = 32 } i2s_data_bit_width_t;
typedef enum { I2S_SLOT_MODE_MONO = 1, I2S_SLOT_MODE_STEREO } i2s_slot_mode_t;

typedef struct Channel *i2s_chan_handle_t;

typedef struct {
  void *dma_buf;
  size_t size;
} i2s_event_data_t;

typedef bool (*i2s_isr_callback_t)(i2s_chan_handle_t channel, i2s_event_data_t *event, void *context);

typedef struct {
  i2s_isr_callback_t on_recv, on_sent;
} i2s_event_callbacks_t;

typedef struct {
  int id;
  i2s_role_t role;
  uint32_t dma_desc_num, dma_frame_num;
} i2s_chan_config_t;

typedef struct {
  struct {
    uint32_t sample_rate_hz;
  } clk_cfg;
  struct {
    i2s_data_bit_width_t data_bit_width;
    i2s_slot_mode_t slot_mode;
  } slot_cfg;
  struct {
    gpio_num_t mclk, bclk, ws, dout, din;
  } gpio_cfg;
} i2s_std_config_t;

#define I2S_CHANNEL_DEFAULT_CONFIG(port, role) {port, role, 6, 240}
#define I2S_STD_CLK_DEFAULT_CONFIG(rate) {rate}
#define I2S_STD_PHILIPS_SLOT_DEFAULT_CONFIG(bits, mode) {bits, mode}

esp_err_t i2s_new_channel(const i2s_chan_config_t *config, i2s_chan_handle_t *tx, i2s_chan_handle_t *rx);
esp_err_t i2s_channel_init_std_mode(i2s_chan_handle_t channel, const i2s_std_config_t *config);
esp_err_t i2s_channel_register_event_callback(i2s_chan_handle_t channel, const i2s_event_callbacks_t *callbacks, void *context);
esp_err_t i2s_channel_preload_data(i2s_chan_handle_t channel, const void *bytes, size_t size, size_t *loaded);
esp_err_t i2s_channel_enable(i2s_chan_handle_t channel);
esp_err_t i2s_channel_disable(i2s_chan_handle_t channel);
esp_err_t i2s_del_channel(i2s_chan_handle_t channel);
