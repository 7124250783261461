/** Prints a Markdown table under a heading, with all columns but the first aligned to the right. */
export function printTable(heading: string, [titles, ...rows]: string[][]): void {
  const widths = titles.map((_, column) =>
    Math.max(3, ...[titles, ...rows].map((row) => row[column].length)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[0]))).join(" | ")} |`;
  const rule = widths.map((width, column) => (column ? `${"-".repeat(width - 1)}:` : "-".repeat(width)));
  console.log([heading, "", ...[titles, rule, ...rows].map(line), ""].join("\n"));
}
