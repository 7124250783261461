import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { aboutFile } from "../errors.ts";

const AUDIO_NAME = /\.(wav|wave|rf64|bwf|flac|mp3)$/i;
const RAW_NAME = /\.(raw|pcm)$/i;

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

function filesUnder(folder: string, pattern: RegExp): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith("."))
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      return entry.isDirectory() ? filesUnder(path, pattern) : pattern.test(entry.name) ? [path] : [];
    });
}

/** The paths, with each folder replaced by the recordings in and below it, in order of name. */
export function findRecordings(paths: readonly string[], raw = false): string[] {
  return paths.flatMap((path) => {
    if (!isFolder(path)) return [path];
    const found = filesUnder(path, raw ? RAW_NAME : AUDIO_NAME);
    if (found.length === 0)
      throw aboutFile(path, `holds no ${raw ? ".raw or .pcm" : "WAV, FLAC or MP3"} file`);
    return found;
  });
}
