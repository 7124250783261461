// `npm run browser -- [PORT]`: bundles the page's scripts in memory, and serves them to this computer alone.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type Plugin, context } from "esbuild";

/** Each request bundles anew, so the megabytes of the dictionary are passed on as they are. */
const wholeDictionary: Plugin = {
  name: "whole-dictionary",
  setup: (build) =>
    build.onLoad({ filter: /cmu-pronouncing-dictionary/ }, ({ path }) => ({
      contents: readFileSync(path),
      loader: "copy",
    })),
};

const folder = fileURLToPath(new URL(".", import.meta.url));
const bundler = await context({
  absWorkingDir: folder,
  entryPoints: ["main.ts", "capture.ts"],
  bundle: true,
  splitting: true,
  plugins: [wholeDictionary],
  format: "esm",
  outdir: folder,
  write: false,
  // The clone's tsconfig.json points "voxedge" at the sources. Only the built package has the board's arithmetic.
  tsconfigRaw: "{}",
});
const wanted = process.argv[2] === undefined ? {} : { port: Number(process.argv[2]) };
const { port } = await bundler.serve({ host: "127.0.0.1", servedir: folder, ...wanted });
console.log(`Open http://127.0.0.1:${port}/`);
