import { FIELD_COMMAND, FIELD_OUTCOME, PLAIN_EVENT_LENGTH } from "../core/events.ts";
import * as layout from "../core/recognise/commands/prints.ts";
import { NO_COMMAND } from "../core/recognise/commands/ranking.ts";
import type { Engine } from "../engine.ts";

/** A take with its print. */
export interface Printed {
  readonly take: Uint8Array;
  readonly print: Uint8Array;
}

export const printBytesOf = (take: Uint8Array): number =>
  layout.PRINT_HEAD_BYTES + layout.pointsOf(take[0]) * layout.POINT_BYTES;

export function printed(engine: Engine, take: Uint8Array): Printed {
  const print = new Uint8Array(printBytesOf(take));
  engine.print(take, print);
  return { take, print };
}

/** Room for warping against these prints. */
export function statesFor(prints: Uint8Array): Int32Array {
  let count = layout.STATES_HEAD;
  for (let at = 0; at < prints.length; at += layout.PRINT_HEAD_BYTES + prints[at] * layout.POINT_BYTES)
    count += layout.STATES_PER_PRINT + prints[at] * layout.STATES_PER_POINT;
  return new Int32Array(count);
}

/** Holds a print against others, of which those of the command `lesson`, unless that is −1, are its fellows. It notes how far they are. */
export function vet(
  engine: Engine,
  print: Uint8Array,
  prints: Uint8Array,
  lesson: number,
  states = statesFor(prints),
): { outcome: number; nearest: number } {
  const fields = new Float32Array(PLAIN_EVENT_LENGTH);
  print[layout.PRINT_FIRST_AT] = Number(lesson === NO_COMMAND);
  engine.vet(print, lesson, prints, states, fields);
  return { outcome: fields[FIELD_OUTCOME], nearest: fields[FIELD_COMMAND] };
}
