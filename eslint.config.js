import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// Only XS can parse these.
const BOUND_TO_C = ["device/xs/*.js", "host-sim/board/firmware/{embedded-io-audio-in,recorder}.js"];

export default typescript.config(
  { ignores: ["dist", ".cache", "device/core/detect/auto/weights.ts", ...BOUND_TO_C] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["device/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns: ["node:*", "**/host-sim/**", "**/tools/**"] }],
    },
  },
);
