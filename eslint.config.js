import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

// Only XS can parse these.
const BOUND_TO_C = ["device/xs/*.js", "host-sim/board/firmware/{embedded-io-audio-in,natives,recorder}.js"];

/** Audio flows down this list, and a folder imports only from those above it. */
const FOLDERS = ["dsp", "nn", "capture", "enhance", "features", "detect", "segment", "recognise", "output"];
/** Each stands alone: what two of them share belongs in a folder above. */
const METHODS = ["auto", "canceller", "edge", "entropy", "harmonic"];
const HOST_ONLY = {
  group: ["node:*", "**/host-sim/**", "**/tools/**", "**/grammar/**"],
  message: "device/ runs on the board.",
};

const restricted = (files, ...patterns) => ({
  files: [files],
  rules: { "no-restricted-imports": ["error", { patterns: [HOST_ONLY, ...patterns] }] },
});
const below = (folder) => ({
  regex: `(^|/)(${[...FOLDERS.slice(FOLDERS.indexOf(folder) + 1).map((name) => `${name}/`), "pipeline\\.ts", "stream\\.ts"].join("|")})`,
  message: `${folder}/ imports only from the folders that audio passes first.`,
});
const OTHER_METHODS = {
  regex: `^\\.\\./(${METHODS.join("|")})/`,
  message: "A method imports from no other.",
};

export default typescript.config(
  { ignores: ["dist", ".cache", "device/core/**/weights.ts", ...BOUND_TO_C] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node } },
  // Each class gets these members from the table of options.
  {
    files: ["device/{detector,listener}.ts"],
    rules: {
      "@typescript-eslint/no-empty-object-type": "off",
      "@typescript-eslint/no-unsafe-declaration-merging": "off",
    },
  },
  restricted("device/**"),
  ...FOLDERS.map((folder) => restricted(`device/core/${folder}/**`, below(folder))),
  restricted("device/core/detect/*/**", below("detect"), OTHER_METHODS),
);
