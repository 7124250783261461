import { Settings } from "../../device/core/settings.ts";
import { packSettings } from "../../device/options.ts";

export const settingsFor = (options = {}) => new Settings(packSettings({ channels: 2, ...options }));
