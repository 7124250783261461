// How each shipped network is made, and the stamp that says so at the head of its weights.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export interface Recipe {
  /** Of scenes, mixed from all the sounds of sources.tsv. The phone network mixes new ones for each update. */
  hours?: number;
  /** The search for phrases and the matcher of commands are fitted in one go, and have neither. */
  updates?: number;
  rate?: number;
  seed: number;
}

export const RECIPES = {
  auto: { hours: 160, updates: 90000, rate: 4e-3, seed: 1 },
  echo: { hours: 80, updates: 60000, rate: 4e-3, seed: 1 },
  denoise: { hours: 80, updates: 80000, rate: 4e-3, seed: 1 },
  phones: { updates: 80000, rate: 3e-3, seed: 1 },
  phrases: { seed: 1 },
  commands: { seed: 1 },
} satisfies Record<string, Recipe>;

export type NetworkName = keyof typeof RECIPES;

const FOLDERS = {
  auto: "detect/auto",
  echo: "enhance/echo",
  denoise: "output/denoise",
  phones: "recognise/phones",
  phrases: "recognise/phrases",
  commands: "recognise/commands",
};

export const SOURCES = fileURLToPath(new URL("sources.tsv", import.meta.url));
/** The denoiser hears these besides. */
export const KEYS = fileURLToPath(new URL("keys.tsv", import.meta.url));
/** The phone network has tables of its own: of speech with its text, and of other sounds. */
export const PHONES_SPEECH = fileURLToPath(new URL("phones/speech.tsv", import.meta.url));
export const PHONES_SOUNDS = fileURLToPath(new URL("phones/sounds.tsv", import.meta.url));
export const COMMANDS_WORDS = fileURLToPath(new URL("commands/words.tsv", import.meta.url));

const TABLES = {
  auto: [SOURCES],
  echo: [SOURCES],
  denoise: [SOURCES, KEYS],
  phones: [PHONES_SPEECH, PHONES_SOUNDS],
  phrases: [PHONES_SPEECH, PHONES_SOUNDS],
  commands: [COMMANDS_WORDS, PHONES_SOUNDS],
};

export const shippedWeights = (network: NetworkName): string =>
  fileURLToPath(new URL(`../device/core/${FOLDERS[network]}/weights.ts`, import.meta.url));

export const tablesOf = (weights: string): string => weights.slice(weights.indexOf("export const"));

export const featuresOf = (weights: string): string | undefined =>
  /^\/\/ features: (\w+)$/m.exec(weights)?.[1];

/** What the search for phrases hears is the scores of the shipped phone network, so its tables stand for those. */
export const phrasesFeatures = (): string =>
  createHash("sha256")
    .update(tablesOf(readFileSync(shippedWeights("phones"), "utf8")))
    .digest("hex");

export const sealOf = (weights: string): string | undefined => /^\/\/ recipe: (\w+)$/m.exec(weights)?.[1];

/** Binds weights to their features, the recipe and the sounds. A source's licence and credit change no sound. */
export function sealFor(network: NetworkName, weights: string): string {
  const sounds = TABLES[network]
    .map((table) => readFileSync(table, "utf8"))
    .join("")
    .replace(/(\t[^\t\n]*){2}$/gm, "");
  const made = [RECIPES[network], sounds, featuresOf(weights), tablesOf(weights)];
  return createHash("sha256").update(JSON.stringify(made)).digest("hex");
}

/** What training wrote, under its heading. Only a run of the recipe itself, from nothing, is sealed. */
export function stamped(network: NetworkName, weights: string, byRecipe: boolean): string {
  const seal = byRecipe ? sealFor(network, weights) : "none";
  return `// Written by \`npm run train\`. docs/contributing.md says what the hashes cover.\n// recipe: ${seal}\n${weights}`;
}
