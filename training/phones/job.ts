// What phones/train.py needs to know of the core and of the dictionary.
import { dictionary as CMUDICT } from "cmu-pronouncing-dictionary";
import { GAIN_EDGES } from "../../device/core/dsp/bands.ts";
import { RESIDUAL_ONE, TAP_BITS } from "../../device/core/nn/residual.ts";
import { PHONE_INPUTS } from "../../device/core/recognise/phones/inputs.ts";
import { PHONE_OUTPUTS } from "../../device/core/recognise/phones/list.ts";
import {
  MIDDLE_BLOCKS,
  PHONE_DELAY_STEPS,
  PHONE_INPUT_ONE,
} from "../../device/core/recognise/phones/phones.ts";
import { Dictionary, PHONES, phonesOf } from "../../grammar/dictionary.ts";

export const PHONES_LAYOUT = {
  band_edges: [...GAIN_EDGES],
  inputs: PHONE_INPUTS,
  input_one: PHONE_INPUT_ONE,
  outputs: PHONE_OUTPUTS,
  one: RESIDUAL_ONE,
  tap_bits: TAP_BITS,
  delay_steps: PHONE_DELAY_STEPS,
  middle_blocks: MIDDLE_BLOCKS,
};

/** Every way in which the compiler would say each word, as the network's outputs. */
export function pronunciations(): Record<string, number[][]> {
  const dictionary = new Dictionary("");
  const outputsOf = (word: string): number[][] =>
    dictionary.lookUp(word).map((one) => phonesOf(one).map((name) => PHONES.indexOf(name) + 1));
  const words = Object.keys(CMUDICT).filter((word) => !word.endsWith(")"));
  return Object.fromEntries(words.map((word) => [word, outputsOf(word)]));
}
