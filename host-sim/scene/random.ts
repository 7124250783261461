export type Random = () => number;

/** Uniform numbers in [0, 1): a Weyl sequence through an integer hash, so neighbouring seeds are unrelated. */
export function randomFrom(seed: number): Random {
  const hash = (value: number): number => {
    value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
    return (value ^ (value >>> 16)) >>> 0;
  };
  let state = hash(seed);
  return () => hash((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
}

export const shuffled = <T>(items: readonly T[], random: Random): T[] =>
  items
    .map((item) => ({ item, rank: random() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
