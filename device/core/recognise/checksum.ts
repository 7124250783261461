// The CRC-32 of zip and PNG. It is in the core because script would take a second over a large set.
import { type i32, tabulate } from "../intrinsics.ts";

const POLYNOMIAL = (0xedb8 << 16) | 0x8320;

function remainderOf(nibble: i32): i32 {
  let remainder = nibble;
  for (let bit = 0; bit < 4; bit++)
    remainder = ((remainder >> 1) & 0x7fffffff) ^ ((remainder & 1) !== 0 ? POLYNOMIAL : 0);
  return remainder;
}

const COMMANDS_REMAINDERS = tabulate(Int32Array, 16, remainderOf);

export function checksum(bytes: Uint8Array, length: i32): i32 {
  let sum = -1;
  for (let at = 0; at < length; at++) {
    sum ^= bytes[at];
    sum = ((sum >> 4) & 0x0fffffff) ^ COMMANDS_REMAINDERS[sum & 15];
    sum = ((sum >> 4) & 0x0fffffff) ^ COMMANDS_REMAINDERS[sum & 15];
  }
  return ~sum;
}
