// What the manual points to must be there.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";

const ROOT = fileURLToPath(new URL("../", import.meta.url));
const read = (file) => readFileSync(join(ROOT, file), "utf8");
const PAGES = readdirSync(join(ROOT, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const { scripts } = JSON.parse(read("package.json"));

const captured = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const proseOf = (page) => read(page).replace(/^```[^]*?^```/gm, "");
const linksOf = (page) => captured(proseOf(page), /\]\((?!https?:)([^)\s]+)\)/g);
/** As GitHub makes them. */
const anchorsOf = (page) =>
  captured(proseOf(page), /^#+ (.*)/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

describe.each(["README.md", "CHANGELOG.md", "tools/subset/README.md", "training/README.md", ...PAGES])(
  "%s",
  (page) => {
    test("links only to files and headings that exist", () => {
      const broken = linksOf(page).filter((link) => {
        const [path, anchor] = link.split("#");
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
      });
      expect(broken).toEqual([]);
    });

    test("names only scripts that package.json has", () => {
      const named = captured(read(page), /\bnpm run (?:-s )?([a-z][\w:]*)/g);
      expect(named.filter((name) => !(name in scripts))).toEqual([]);
    });
  },
);

test("the README links to every page", () => {
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(PAGES));
});
