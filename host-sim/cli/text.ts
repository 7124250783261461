// Pieces of tables and CSV files.

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const jsonLine = (value: object): string => `${JSON.stringify(value)}\n`;

/** A line of right-aligned columns of one width, for tables that are printed before their end is known. */
export const columns = (...cells: string[]): string =>
  `${cells.map((cell) => cell.padStart(10)).join(" ")}\n`;

/** Quotes text where CSV needs it, and puts an apostrophe before what a spreadsheet would run as a formula. */
function csvCell(cell: string | number): string {
  if (typeof cell === "number") return String(cell);
  const text = /^\s*[=+\-@]./s.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export const csvLine = (...cells: (string | number)[]): string => `${cells.map(csvCell).join(",")}\n`;
