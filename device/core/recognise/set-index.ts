import type { i32 } from "../intrinsics.ts";
import {
  COMMAND_HEAD_BYTES,
  COMMAND_NAME_LENGTH_AT,
  readUint16,
  SET_COUNT_AT,
  SET_HEAD_BYTES,
  TAKE_HEAD_BYTES,
  takeBytes,
} from "./format.ts";
import { MAX_COMMANDS, MAX_TAKES } from "./limits.ts";

function fits(set: Uint8Array, length: i32, at: i32): boolean {
  return at + TAKE_HEAD_BYTES <= length && set[at] > 0 && at + takeBytes(set, at) <= length;
}

/**
 * Where the takes of a set lie. Script has checked the set, but its bytes belong to the application, which could
 * change them at any time. So each place is checked again as it is used.
 */
export class SetIndex {
  commands: i32 = 0;
  readonly takes = new Uint8Array(MAX_COMMANDS);
  private readonly firstTakes = new Int32Array(MAX_COMMANDS);

  read(set: Uint8Array, length: i32): void {
    const count = length < SET_HEAD_BYTES ? 0 : Math.min(readUint16(set, SET_COUNT_AT), MAX_COMMANDS);
    let at = SET_HEAD_BYTES;
    this.commands = 0;
    while (this.commands < count && at + COMMAND_HEAD_BYTES <= length) {
      const takes = set[at];
      if (takes === 0 || takes > MAX_TAKES) return;
      at += COMMAND_HEAD_BYTES + readUint16(set, at + COMMAND_NAME_LENGTH_AT);
      this.takes[this.commands] = takes;
      this.firstTakes[this.commands] = at;
      for (let take = 0; take < takes; take++) {
        if (!fits(set, length, at)) return;
        at += takeBytes(set, at);
      }
      this.commands++;
    }
  }

  /** Where a take begins, or −1 if it is no longer whole. */
  find(set: Uint8Array, length: i32, command: i32, take: i32): i32 {
    let at = this.firstTakes[command];
    for (let i = 0; i < take && fits(set, length, at); i++) at += takeBytes(set, at);
    return fits(set, length, at) ? at : -1;
  }
}
