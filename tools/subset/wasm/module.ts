// Writes a class, and all that it can reach, as a WebAssembly module.
import { readFileSync } from "node:fs";
import ts from "typescript";
import loadWabt from "wabt";
import {
  type Callable,
  type ClassType,
  type InterfaceType,
  isClass,
  isInterface,
  type ObjectType,
} from "../types.ts";
import { callTo, typed } from "./expressions.ts";
import { Frame, type Needs, SELF } from "./frame.ts";
import { constant, load, machineType, slot, slotsOf, store, Tables, WORD_BYTES } from "./memory.ts";
import { checksOf, soundness } from "./soundness.ts";
import { statement } from "./statements.ts";

const RUNTIME = new URL("runtime.wat", import.meta.url);

/** The statements that return what `callFor` gives for the class of `$self`. */
function dispatch(type: InterfaceType, callFor: (implementer: ClassType) => string): string[] {
  const kind = load(slot(SELF, type, "vx_kind", "i32"));
  return type.implementers.map(
    (implementer, i) => `(if (i32.eq ${kind} ${constant(i)}) (then (return ${callFor(implementer)})))`,
  );
}

function construction(type: ClassType, frame: Frame): string[] {
  const fields = type.node.members.filter(ts.isPropertyDeclaration).filter(({ initializer }) => initializer);
  return [
    `(local.set $self (call $vx_alloc_array ${constant(slotsOf(type).length)} ${constant(WORD_BYTES)}))`,
    type.shape
      ? store(slot(SELF, type, "vx_kind", "i32"), constant(type.shape.implementers.indexOf(type)))
      : "",
    ...fields.map(({ name, initializer }) => {
      const fieldType = type.fields.get(name.getText())!;
      return store(slot(SELF, type, name.getText(), fieldType), typed(initializer!, frame, fieldType));
    }),
    statement(frame.callable.body, frame),
    `(return ${SELF})`,
  ];
}

function define(callable: Callable, needs: Needs): string {
  const { receiver, result, parameters, source } = callable;
  // The runtime has such a function.
  if (source && ts.getJSDocTags(source.node).some(({ tagName }) => tagName.text === "simd")) return "";
  const made = isClass(result) && result.create === callable ? result : undefined;
  const frame = new Frame(needs, callable, made);
  const passed = [SELF, ...parameters.map((_, i) => `(local.get $p${i})`)];
  let body: string[];
  if (made) body = construction(made, frame);
  else if (receiver && isInterface(receiver))
    body = dispatch(receiver, ({ methods }) => callTo(methods.get(callable.name)!, passed, frame));
  else body = [statement(callable.body, frame)];
  return [
    `(func $${callable.cName}`,
    receiver ? "(param $self i32)" : "",
    ...parameters.map(({ type }, i) => `(param $p${i} ${machineType(type)})`),
    result === "void" ? "" : `(result ${machineType(result)})`,
    made ? "(local $self i32)" : "",
    ...frame.locals,
    ...body,
    // Every path has returned, which the validator cannot see.
    result === "void" ? ")" : "unreachable)",
  ].join("\n");
}

function defineWalk(type: ObjectType, needs: Needs): string {
  const body = isClass(type)
    ? checksOf(type, needs)
    : dispatch(type, (implementer) => soundness({ code: SELF, type: implementer }, needs));
  const head = `(func $${type.cName}_vx_sound (param $self i32) (result i32) (local $left i32)`;
  return `${head}\n(if ${SELF} (then ${body.join("\n")})) ${constant(1)})`;
}

/**
 * The module exports `memory`, the class's constructor as `new`, its methods by name, and `next`: the address that
 * constructors take memory from, which starts just after the tables. They trap where it ends.
 */
export async function assemble(entry: ClassType): Promise<Uint8Array> {
  const exported = new Map([["new", entry.create!], ...entry.methods]);
  const needs: Needs = { tables: new Tables(), callables: new Set(exported.values()), walked: new Set() };
  // A set's iterator also meets what is added on the way.
  const parts = Array.from(needs.callables.values(), (callable) => define(callable, needs));
  for (const type of needs.walked) parts.push(defineWalk(type, needs));
  const text = [
    readFileSync(RUNTIME, "utf8"),
    `(global $next (export "next") (mut i32) ${constant(needs.tables.end)})`,
    ...needs.tables.segments,
    ...parts,
    ...[...exported].map(([name, { cName }]) => `(export "${name}" (func $${cName}))`),
  ];
  const module = (await loadWabt()).parseWat("core.wat", `(module ${text.join("\n")})`);
  try {
    module.validate();
    return module.toBinary({}).buffer;
  } finally {
    module.destroy();
  }
}
