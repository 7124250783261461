// What `detect` writes as json and as events, and any other JSON with a list of {start, end}.
import { InputError, causeOf } from "../errors.ts";
import { withoutSilence } from "./silence.ts";
import type { Label, LabelFile } from "./span.ts";
import { spanAt, timeAt } from "./time.ts";

type Fields = Record<string, unknown>;

export const isJson = (text: string): boolean => /^[ \t]*(\{\s*["}]|\[\s*[{\]])/m.test(text.slice(0, 4096));

/** One value, or one on each line. */
function valuesIn(text: string): unknown[] {
  const lines = text.split("\n");
  const onePerLine = lines.some((line) => /^\{.*\}\s*$/.test(line));
  return (onePerLine ? lines : [text]).flatMap((line, i) => {
    try {
      return line.trim() ? JSON.parse(line) : [];
    } catch (error) {
      throw new InputError(`${onePerLine ? `line ${i + 1}: ` : ""}its JSON is damaged: ${causeOf(error)}`);
    }
  });
}

const fieldsOf = (value: unknown): Fields => Object(value);
const firstText = (...values: unknown[]): string | undefined =>
  values.find((value) => typeof value === "string");

export function parseJson(text: string): LabelFile {
  const recordings = new Set<string>();
  const labels: Label[] = [];
  let count = 0;
  let listsAll = true;

  function read(segment: unknown, file: string | undefined): Label[] {
    const fields = fieldsOf(segment);
    const where = `segment ${++count}`;
    const [start, end] = [fields.start, fields.end].map((time) =>
      timeAt(where, typeof time === "number" ? time.toFixed(9) : firstText(time)),
    );
    // What `detect` writes has the words of a typed phrase beside the name of its rule.
    const phrase = "endReported" in fields ? fields.text : undefined;
    const text = firstText(phrase, fields.command, fields.text, fields.label) ?? "speech";
    const label = { ...spanAt(where, start, end), text, ...(file !== undefined && { file }) };
    return typeof fields.command === "string" ? [label] : withoutSilence([label]);
  }

  for (const fields of valuesIn(text).map(fieldsOf)) {
    const file = firstText(fields.file);
    if (file !== undefined) recordings.add(file);
    // Events name a recording only if something happened in it.
    listsAll &&= Array.isArray(fields.segments);
    if (Array.isArray(fields.segments))
      for (const segment of fields.segments.concat(fields.wakes ?? [])) labels.push(...read(segment, file));
    else if (fields.event === "speechEnd" || fields.event === "wake" || (!fields.event && "start" in fields))
      labels.push(...read(fields, file));
    else if (!fields.event)
      throw new InputError('its JSON has no "segments", and is no list of "start" and "end"');
  }
  return { labels, recordings: listsAll && recordings.size > 0 ? [...recordings] : undefined };
}
