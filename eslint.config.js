import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist", ".cache", "device/core/auto/weights.ts"] },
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
