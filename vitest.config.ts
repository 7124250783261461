import { defineConfig } from "vitest/config";
import { moddablePlugins } from "./test/host-sim/sim/plugins.ts";
import { subset } from "./tools/subset/index.ts";

const project = (name: string, include: string, exclude: string[], testTimeout: number) => ({
  plugins: [subset(), ...moddablePlugins()],
  test: { name, include: [include], exclude, testTimeout, hookTimeout: testTimeout },
});

export default defineConfig({
  test: {
    projects: [
      project("host", "test/**/*.test.ts", ["test/board/**", "test/system/**"], 120_000),
      project("board", "test/board/**/*.test.ts", [], 600_000),
      project("system", "test/system/**/*.test.ts", [], 600_000),
    ],
  },
});
