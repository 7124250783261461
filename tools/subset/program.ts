// Translates a set of modules into one C header and one JavaScript module each.
import { readFileSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import ts from "typescript";
import { declareMembers, defineClass, defineFunction, type Definition, signature } from "./callables.ts";
import { annotatedType, expression, typed } from "./expressions.ts";
import { convert, bracket } from "./operators.ts";
import { quote, refuse } from "./refusal.ts";
import { checkEvaluationOrder, type NestedCall, Scope } from "./scope.ts";
import { JS_ALL_FINITE } from "./soundness.ts";
import { commentsOf } from "./statements.ts";
import { ARRAY_TYPES, type ArrayType, type ClassType, cLiteral, isNumber } from "./types.ts";

export interface Outputs {
  /** The header, with every function static. */
  readonly c: string;
  /** Each module's JavaScript, by the absolute path of its source. */
  readonly js: Map<string, string>;
}

const RUNTIME = new URL("runtime.h", import.meta.url);
const INTRINSICS = "intrinsics.ts";
const JS_PRELUDE = [
  "function $min(a, b) { return a < b ? a : b; }",
  "function $max(a, b) { return a > b ? a : b; }",
  JS_ALL_FINITE,
];
/** Intrinsics that the generator writes out itself, as no one signature fits them. */
const SPECIAL = ["isSound"];
const TABLE_ROW_LENGTH = 16;

class Program {
  readonly js = new Map<string, string>();
  readonly typedefs: string[] = [];
  readonly sections: string[] = [];
  readonly nestedCalls: NestedCall[] = [];
  /** A module's scope, or null while it is being translated. */
  private readonly modules = new Map<string, Scope | null>();
  private readonly cNames = new Set(["vx_alloc", "vx_remainder", "vx_finite", "vx_all_finite"]);

  constructor(private readonly root: string) {}

  load(path: string, importer?: ts.Node): Scope {
    const known = this.modules.get(path);
    if (known) return known;
    if (known === null) refuse(importer!, "imports form a cycle", "move what both need into a third file");
    this.modules.set(path, null);
    const source = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.ES2022, true);
    const scope = new Scope(this.nestedCalls);
    if (basename(path) === INTRINSICS) this.declareIntrinsics(source, scope);
    else this.translate(source, scope);
    this.modules.set(path, scope);
    return scope;
  }

  /** Their JavaScript is the source itself, and their C is in the runtime. */
  private declareIntrinsics(source: ts.SourceFile, scope: Scope): void {
    for (const node of source.statements.filter(ts.isFunctionDeclaration)) {
      const name = node.name!.text;
      if (SPECIAL.includes(name)) scope.define(name, { kind: "special", name });
      else
        scope.define(name, {
          kind: "function",
          callable: signature(node, name, this.claim("vx_", name, node), scope),
        });
    }
  }

  /** C has one name space, so a name that is taken gets a number. */
  private claim(prefix: string, name: string, node: ts.Node): string {
    if (!/^\w+$/.test(name)) refuse(node, `\`${name}\` is no name in C`, "use ASCII letters, digits and `_`");
    let cName = prefix + name;
    for (let n = 2; this.cNames.has(cName); n++) cName = `${prefix}${name}_${n}`;
    this.cNames.add(cName);
    return cName;
  }

  private translate(source: ts.SourceFile, scope: Scope): void {
    const [syntaxError] = (source as { parseDiagnostics?: ts.Diagnostic[] }).parseDiagnostics ?? [];
    if (syntaxError) {
      const node = source.statements.find(({ end }) => end >= (syntaxError.start ?? 0)) ?? source;
      refuse(node, ts.flattenDiagnosticMessageText(syntaxError.messageText, " "), "mend the syntax");
    }
    const pending = source.statements.map((node) => this.declare(node, scope));
    const parts = pending.map((define, i) => {
      const part = define();
      const exported = part.js.length > 0 && source.statements[i].getText().startsWith("export ");
      return exported ? { ...part, js: [`export ${part.js[0]}`, ...part.js.slice(1)] } : part;
    });
    const title = `// ---- ${relative(this.root, source.fileName)} ----`;
    this.sections.push(
      title,
      "",
      ...parts.flatMap((part) => part.prototypes),
      "",
      ...parts.flatMap((part) => part.c),
    );
    this.js.set(source.fileName, [...parts.flatMap((part) => part.js), ...JS_PRELUDE, ""].join("\n"));
  }

  /** Brings a top-level statement's names into scope, and returns what translates it once all are. */
  private declare(node: ts.Statement, scope: Scope): () => Definition {
    if (ts.isFunctionDeclaration(node) && node.name) {
      const name = node.name.text;
      const callable = signature(node, name, this.claim("vx_", name, node), scope);
      scope.define(name, { kind: "function", callable });
      return () => defineFunction(node, callable, scope);
    }
    if (ts.isClassDeclaration(node) && node.name) {
      const name = node.name.text;
      const cName = this.claim("vx_", name, node);
      const type: ClassType = { name, cName, node, fields: new Map(), methods: new Map(), owned: new Map() };
      scope.define(name, { kind: "class", type });
      this.typedefs.push(`typedef struct ${cName} ${cName};`);
      declareMembers(type, scope);
      return () => defineClass(type, scope);
    }
    const part = ts.isImportDeclaration(node) ? this.importNames(node, scope) : this.constant(node, scope);
    return () => part;
  }

  private importNames(node: ts.ImportDeclaration, scope: Scope): Definition {
    const from = (node.moduleSpecifier as ts.StringLiteral).text;
    const clause = node.importClause;
    if (
      !/^\..*\.ts$/.test(from) ||
      clause?.name ||
      !clause?.namedBindings ||
      !ts.isNamedImports(clause.namedBindings)
    ) {
      refuse(node, "this import is outside the subset", 'write `import { name } from "./core-file.ts"`');
    }
    const other = this.load(resolve(dirname(node.getSourceFile().fileName), from), node);
    const values: string[] = [];
    for (const item of clause.namedBindings.elements) {
      const binding = other.find((item.propertyName ?? item.name).text);
      if (!binding) continue;
      scope.define(item.name.text, binding);
      if (!clause.isTypeOnly && !item.isTypeOnly && binding.kind !== "constant") values.push(item.getText());
    }
    return {
      prototypes: commentsOf(node),
      c: [],
      js: values.length ? [`import { ${values.join(", ")} } from "${from}";`] : [],
    };
  }

  private constant(node: ts.Statement, scope: Scope): Definition {
    const list = ts.isVariableStatement(node) ? node.declarationList : undefined;
    const item =
      list?.declarations.length === 1 && list.flags & ts.NodeFlags.Const ? list.declarations[0] : undefined;
    if (!item?.initializer || !ts.isIdentifier(item.name)) {
      refuse(
        node,
        `${quote(node)} cannot stand at the top level`,
        "use an import, one `const`, a function or a class, and keep state in fields",
      );
    }
    const name = item.name.text;
    const cName = this.claim("VX_", name, node);
    const init = item.initializer;
    const array = ts.isNewExpression(init) ? ARRAY_TYPES.get(init.expression.getText()) : undefined;
    const { c, js } = array
      ? table(init as ts.NewExpression, array, name, cName, scope)
      : scalar(item, init, name, cName, scope);
    return { prototypes: [...commentsOf(node), ...c], c: [], js: [`const ${name} = ${js};`] };
  }
}

function scalar(
  item: ts.VariableDeclaration,
  init: ts.Expression,
  name: string,
  cName: string,
  scope: Scope,
): { c: string[]; js: string } {
  const given = expression(init, scope);
  const value = item.type ? convert(init, given, annotatedType(item, item.type, scope)) : given;
  if (value.constant === undefined || !isNumber(value.type)) {
    refuse(init, `\`${name}\` is no number known at build time`, "work it out in a constructor");
  }
  scope.define(name, { kind: "constant", value: { ...value, c: cName } });
  return { c: [`#define ${cName} ${bracket(cLiteral(value.constant, value.type))}`], js: value.js };
}

function table(
  node: ts.NewExpression,
  type: ArrayType,
  name: string,
  cName: string,
  scope: Scope,
): { c: string[]; js: string } {
  const [list] = node.arguments ?? [];
  if (!list || !ts.isArrayLiteralExpression(list) || list.elements.length === 0) {
    refuse(node, "a table needs its values", "list them in `[…]`, or make the array a field");
  }
  const storage = globalThis[type.name as "Int8Array"];
  const elements = list.elements.map((item) => {
    const { constant } = typed(item, scope, type.element);
    if (constant === undefined || storage.of(constant)[0] !== constant) {
      refuse(item, `${quote(item)} is no constant that fits the table`, "use a wider table, or fill a field");
    }
    return constant;
  });
  scope.define(name, { kind: "table", value: { type, c: cName, js: name }, elements });
  const rows: string[] = [];
  for (let i = 0; i < elements.length; i += TABLE_ROW_LENGTH) {
    const row = elements.slice(i, i + TABLE_ROW_LENGTH).map((value) => cLiteral(value, type.element));
    rows.push(`  ${row.join(", ")},`);
  }
  const values = elements.map((value) => (Object.is(value, -0) ? "-0" : value));
  return {
    c: [`VX_TABLE ${type.cElement} ${cName}[${elements.length}] = {`, ...rows, "};"],
    js: `/* @__PURE__ */ new ${type.name}([${values.join(",")}])`,
  };
}

/** Translates `entries` and all that they import. Titles in the C are relative to `root`. */
export function compile(entries: string[], root: string): Outputs {
  const program = new Program(root);
  for (const entry of entries) program.load(resolve(entry));
  checkEvaluationOrder(program.nestedCalls);
  const code = [...program.typedefs, "", ...program.sections].join("\n");
  return { c: readFileSync(RUNTIME, "utf8").replace("/* generated code */", () => code), js: program.js };
}
