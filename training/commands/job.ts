// What commands/train.py needs to know of the core.
import { readFileSync } from "node:fs";
import { readEntries } from "../../device/command-set/saved.ts";
import { ONE } from "../../device/core/nn/network.ts";
import * as format from "../../device/core/recognise/commands/format.ts";
import * as judgement from "../../device/core/recognise/commands/judgement.ts";
import * as limits from "../../device/core/recognise/commands/limits.ts";
import * as outcomes from "../../device/core/recognise/commands/outcomes.ts";
import * as prints from "../../device/core/recognise/commands/prints.ts";
import { Phones } from "../../device/core/recognise/phones/phones.ts";

const INPUTS = new Phones(false, true).network.channelCount + format.BANDS + 1;

export const COMMANDS_CONSTANTS = Object.fromEntries(
  Object.entries({ ...judgement, ...limits, ...outcomes, ...prints, ONE, INPUTS }).filter(
    ([, value]) => typeof value === "number",
  ),
);

/** The first take of the tests' saved set. What the projection hears of it stands for the phone network and all before that. */
export function probeTake(): Uint8Array {
  const set = readFileSync(new URL("../../test/fixtures/version-1.commands", import.meta.url));
  const at = format.SET_HEAD_BYTES + format.COMMAND_HEAD_BYTES + Buffer.byteLength(readEntries(set)[0].name);
  return set.subarray(at, at + format.takeBytes(set, at));
}
