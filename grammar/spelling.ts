/** A word as it is looked up and reported. Word processors curl apostrophes. */
export const spellingOf = (word: string): string => word.toLowerCase().normalize().replace(/[‘’]/g, "'");
