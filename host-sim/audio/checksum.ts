/** A CRC as FLAC and Ogg use them: high bit first, and from 0. Pass the sum so far to go on from it. */
export function checksum(bits: number, polynomial: number): (bytes: Uint8Array, sum?: number) => number {
  const spare = 32 - bits;
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let value = byte << 24;
    for (let bit = 0; bit < 8; bit++) value = (value << 1) ^ (value < 0 ? polynomial << spare : 0);
    return value;
  });
  return (bytes, sum = 0) => {
    sum <<= spare;
    for (let i = 0; i < bytes.length; i++) sum = (sum << 8) ^ table[(sum >>> 24) ^ bytes[i]];
    return sum >>> spare;
  };
}
