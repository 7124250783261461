// Tells the memory that `new` will take, without taking it. Each constructor gets a twin, cut down to its slice,
// which adds up sizes in place of allocating. Only the few structs that other twins read are kept, on the stack.
import ts from "typescript";
import { construction, prototype, twinsOf, wrap } from "./callables.ts";
import { BOARD_WORD_BYTES, boardBytes } from "./layout.ts";
import { meanings } from "./meanings.ts";
import type { Scope } from "./scope.ts";
import { constructionOf, Slice } from "./slice.ts";
import { concat, indent } from "./statements.ts";
import { descendants } from "./syntax.ts";
import { type Callable, cIdentifier, type ClassType, isClass, isList } from "./types.ts";

/** The stack has room for this many turns of a loop. More take memory from the heap, for a moment. */
const STACKED_TURNS = 8;

export interface Measures {
  readonly c: string[];
  /** The methods that each class gains. */
  readonly js: Map<ClassType, string[]>;
}

function structBytes(type: ClassType): number {
  const own = [...type.fields].filter(([name]) => !type.shape?.fields.has(name)).map(([, field]) => field);
  const base = type.shape ? boardBytes(["i32", ...type.shape.fields.values()]) : 0;
  return Math.max(BOARD_WORD_BYTES, base + boardBytes([...own, ...twinsOf(type).map(() => type)]));
}

function defineTwin(type: ClassType, scope: Scope, slice: Slice): ReturnType<typeof wrap> {
  const { cName, shape } = type;
  const parameters = type.create!.parameters.filter(({ node }) => slice.needed.has(node));
  const twin: Callable = { ...type.create!, cName: `${cName}_vx_measure`, parameters };
  const shared = slice.isShared(type);
  const start = shared
    ? [`${cName} *self = vx_alloc(heap, sizeof *self);`, "if (!self) return NULL;"]
    : [`${cName} vx_own = {0}, *self = &vx_own;`, "(void)self;"];
  if (shape) start.push(`self->vx_base.vx_kind = ${shape.implementers.indexOf(type)};`);
  // In the order of the constructor itself, so that the pieces part where it needs them to.
  start.push("vx_tally(heap, 1, sizeof *self, false);");
  const inner = concat([
    { c: indent(start), js: [`  $heap.bytes += ${structBytes(type)};`] },
    construction(type, scope.sliced(slice)),
    { c: indent([shared ? "return self;" : "return (void *)heap;"]), js: ["  return this;"] },
  ]);
  const part = wrap(undefined, twin, "", ["VxHeap *heap"], inner);
  const head = `$measure(${["$heap", ...parameters.map(({ name }) => name)].join(", ")}) {`;
  return { ...part, js: [head, ...part.js.slice(1)] };
}

/** C for the most scratch memory that a class's twin takes, its own twins' included. */
function scratchTerms(type: ClassType, slice: Slice, above: ClassType[] = []): string[] {
  if (above.includes(type)) return [];
  const made = constructionOf(type)
    .flatMap((member) => descendants(member))
    .flatMap((node) => {
      const meaning = meanings.get(node);
      if (meaning?.kind !== "new") return [];
      if (isList(meaning.type)) return [`VX_ROOM(${STACKED_TURNS} * sizeof(void *), true)`];
      const terms = isClass(meaning.type) ? scratchTerms(meaning.type, slice, [...above, type]) : [];
      const looped = ts.findAncestor(node, (outer) => ts.isIterationStatement(outer, false));
      return terms.map((term) => (looped ? `${STACKED_TURNS} * (${term})` : term));
    });
  return slice.isShared(type) ? [`VX_ROOM(sizeof(${type.cName}), false)`, ...made] : made;
}

/** Gives `root` a static `$bytes` in JavaScript, for a 32-bit board, and a `_bytes` in C, for the platform at hand. */
export function defineMeasures(root: ClassType, scopes: Map<ClassType, Scope>): Measures {
  const slice = new Slice(root);
  const twins = new Map([...slice.classes].map((type) => [type, defineTwin(type, scopes.get(type)!, slice)]));
  const js = new Map([...twins].map(([type, twin]) => [type, twin.js]));
  const { parameters } = root.create!;
  const needed = parameters.filter(({ node }) => slice.needed.has(node)).map(({ name }) => name);
  js.get(root)!.push(
    `static $bytes(${parameters.map(({ name }) => name).join(", ")}) {`,
    "  const $heap = { bytes: 0 };",
    `  Object.create(this.prototype).$measure(${["$heap", ...needed].join(", ")});`,
    "  return $heap.bytes;",
    "}",
  );
  const entry = [
    `// The bytes that ${root.cName}_new takes from a placed heap, or -1. Sets the sizes of its VX_PIECES pieces.`,
    `${prototype({ cName: `${root.cName}_bytes`, parameters, result: "i32" }, ["VxPiece *vx_pieces"])} {`,
    ...indent([
      ...parameters.map(({ name }) => `(void)${cIdentifier(name)};`),
      `size_t vx_scratch[1 + (${scratchTerms(root, slice).join(" + ") || "0"}) / sizeof(size_t)];`,
      "memset(vx_pieces, 0, VX_PIECES * sizeof *vx_pieces);",
      "VxHeap heap = {.next = (char *)vx_scratch, .room = sizeof vx_scratch, .piece = vx_pieces, .lastPiece = vx_pieces + VX_PIECES - 1};",
      `${root.cName}_vx_measure(${["&heap", ...needed.map(cIdentifier)].join(", ")});`,
      "vx_heap_free(&heap);",
      "return vx_heap_measured(&heap, vx_pieces);",
    ]),
    "}",
  ];
  const parts = [...twins.values()];
  const c = ["// ---- Memory, told beforehand ----", "", ...parts.flatMap((part) => part.prototypes), ""];
  return { c: [...c, ...concat(parts).c, ...entry], js };
}
