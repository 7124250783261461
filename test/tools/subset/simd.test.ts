import { dirname, resolve } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { LAYER_LINEAR, Network } from "../../../device/core/nn/network.ts";
import { compile } from "../../../tools/subset/program.ts";
import { assemble } from "../../../tools/subset/wasm/module.ts";
import { slotsOf } from "../../../tools/subset/wasm/memory.ts";

test("the vector twin of sumBlock gives the sums of the plain one, for any number of inputs", async () => {
  const source = resolve("device/core/nn/network.ts");
  const { entry } = compile([source], dirname(source), "Network");
  const { exports } = (await WebAssembly.instantiate(await assemble(entry))).instance;
  const { buffer } = exports.memory;
  const place = (array) => {
    const at = exports.next.value;
    new Uint8Array(buffer).set(new Uint8Array(array.buffer), at);
    exports.next.value += 4 * Math.ceil(array.byteLength / 4);
    return at;
  };
  const models = fc
    .int16Array({ minLength: 1, maxLength: 9 })
    .chain((inputs) =>
      fc.tuple(
        fc.constant(inputs),
        fc.int8Array({ minLength: 16 * inputs.length, maxLength: 16 * inputs.length }),
      ),
    );
  fc.assert(
    fc.property(models, ([inputs, weights]) => {
      const shape = Int16Array.of(inputs.length, 1, LAYER_LINEAR, inputs.length, 16);
      const tables = [shape, weights, new Int16Array(16).fill(32767), new Int16Array(16)];
      const [plain, twin] = [new Network(...tables), exports.new(...tables.map(place))];
      const field = (name) => new Int32Array(buffer, twin)[slotsOf(entry).indexOf(name)];
      // The second step has the first one's outputs lying just after the inputs.
      for (const values of [plain.values, new Int16Array(buffer, field("values"))]) values.set(inputs);
      for (let i = 0; i < 2; i++) {
        plain.step();
        exports.step(twin);
      }
      expect(new Int32Array(buffer, field("sums"), 16)).toEqual(plain.sums);
    }),
    { seed: 1 },
  );
});
