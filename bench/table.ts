/** A Markdown table, whose columns from `firstFigure` on are aligned to the right. */
export function tableOf([titles, ...rows]: string[][], firstFigure = 1): string {
  const widths = titles.map((_, column) =>
    Math.max(3, ...[titles, ...rows].map((row) => row[column].length)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => (column < firstFigure ? cell.padEnd(widths[column]) : cell.padStart(widths[column]))).join(" | ")} |`;
  const rule = widths.map((width, column) => "-".repeat(width - 1) + (column < firstFigure ? "-" : ":"));
  return [titles, rule, ...rows].map(line).join("\n");
}

export function printTable(heading: string, rows: string[][]): void {
  console.log(`${heading}\n\n${tableOf(rows)}\n`);
}
