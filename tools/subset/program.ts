// Translates a set of modules into one C header and one JavaScript module each.
import { readFileSync, statSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import ts from "typescript";
import {
  declareMembers,
  defineClass,
  defineFunction,
  type Definition,
  measuresMark,
  signature,
} from "./callables.ts";
import { annotatedType, expression } from "./expressions.ts";
import { declareInterface, defineDispatch, implement } from "./interfaces.ts";
import { defineMeasures } from "./measure.ts";
import { convert, bracket } from "./operators.ts";
import { JS_PRELUDE } from "./prelude.ts";
import { quote, refuse } from "./refusal.ts";
import { checkEvaluationOrder, checkName, type NestedCall, Scope } from "./scope.ts";
import { commentsOf, indent } from "./statements.ts";
import { defineTable, tableMadeBy } from "./tables.ts";
import { type ClassType, cLiteral, isClass, isInterface, isNumber, type ObjectType } from "./types.ts";

export interface Outputs {
  /** The header, with every function static. */
  readonly c: string;
  /** Each module's JavaScript, by the absolute path of its source. */
  readonly js: Map<string, string>;
  /** The class that was asked for, from which wasm/ can write a third form. */
  readonly entry?: ClassType;
}

const RUNTIME = new URL("runtime.h", import.meta.url);
const INTRINSICS = "intrinsics.ts";
/** Intrinsics that the generator writes out itself, as no one signature fits them. */
const SPECIAL = ["isSound", "tabulate"];

function exportedNames(node: ts.Statement): string[] {
  if (!node.getText().startsWith("export ")) return [];
  const declarations = ts.isVariableStatement(node) ? node.declarationList.declarations : [node];
  return declarations.map((item) => ts.getNameOfDeclaration(item as ts.Declaration)?.getText() ?? "");
}

class Program {
  readonly js = new Map<string, string>();
  readonly types: ObjectType[] = [];
  /** Each class's module. */
  readonly scopes = new Map<ClassType, Scope>();
  readonly sections: string[] = [];
  readonly nestedCalls: NestedCall[] = [];
  /** A module's scope, or null while it is being translated. */
  private readonly modules = new Map<string, Scope | null>();
  private readonly exported = new Map<string, string[]>();
  private readonly cNames = new Set([
    "vx_alloc",
    "vx_remainder",
    "vx_finite",
    "vx_all_finite",
    "vx_tally",
    "vx_alloc_array",
  ]);

  constructor(private readonly root: string) {}

  load(path: string, importer?: ts.Node): Scope {
    const known = this.modules.get(path);
    if (known) return known;
    if (known === null) refuse(importer!, "imports form a cycle", "move what both need into a third file");
    this.modules.set(path, null);
    const source = ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.ES2022, true);
    this.exported.set(path, source.statements.flatMap(exportedNames));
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
      if (SPECIAL.includes(name)) scope.define(node, name, { kind: "special", name });
      else
        scope.define(node, name, {
          kind: "function",
          callable: { ...signature(node, name, this.claim("vx_", name, node), scope), intrinsic: true },
        });
    }
  }

  /** C has one name space, so a name that is taken gets a number. */
  private claim(prefix: string, name: string, node: ts.Node): string {
    checkName(node, name);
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
    // Functions are hoisted, so a table may be worked out by one that stands below it.
    const pending = new Map<ts.Statement, () => Definition>();
    for (const node of source.statements) this.nameType(node, scope);
    for (const turn of [ts.isImportDeclaration, ts.isFunctionDeclaration, () => true]) {
      for (const node of source.statements)
        if (turn(node) && !pending.has(node)) pending.set(node, this.declare(node, scope));
    }
    const parts = source.statements.map((node) => {
      const part = pending.get(node)!();
      const exported = part.js.length > 0 && node.getText().startsWith("export ");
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

  private nameType(node: ts.Statement, scope: Scope): void {
    if (!(ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) || !node.name) return;
    const name = node.name.text;
    const cName = this.claim("vx_", name, node);
    const members = { name, cName, fields: new Map(), fixed: new Set<string>(), methods: new Map() };
    const type: ObjectType = ts.isClassDeclaration(node)
      ? { ...members, node, owned: new Map() }
      : { ...members, implementers: [] };
    this.types.push(type);
    scope.define(node, name, { kind: "class", type });
  }

  /** Brings a top-level statement's names into scope, and returns what translates it once all are. */
  private declare(node: ts.Statement, scope: Scope): () => Definition {
    if (ts.isFunctionDeclaration(node) && node.name) {
      const name = node.name.text;
      const callable = {
        ...signature(node, name, this.claim("vx_", name, node), scope),
        source: { node, scope },
      };
      scope.define(node, name, { kind: "function", callable });
      return () => defineFunction(node, callable, scope);
    }
    const named = ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);
    const binding = named && node.name ? scope.lookUp(node.name) : undefined;
    if (binding?.kind === "class") {
      const { type } = binding;
      if (!isClass(type)) {
        const part = declareInterface(node as ts.InterfaceDeclaration, type, scope);
        return () => part;
      }
      declareMembers(type, scope);
      implement(type, scope);
      this.scopes.set(type, scope);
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
    const path = resolve(dirname(node.getSourceFile().fileName), from);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile())
      refuse(node, `there is no file \`${from}\``, "mend the path");
    const other = this.load(path, node);
    const values: string[] = [];
    for (const item of clause.namedBindings.elements) {
      const name = (item.propertyName ?? item.name).text;
      if (!this.exported.get(path)!.includes(name))
        refuse(item, `\`${from}\` does not export \`${name}\``, "mend the name, or export it");
      const binding = other.find(name);
      if (!binding) continue;
      scope.define(item, item.name.text, binding);
      const erased = binding.kind === "constant" || (binding.kind === "class" && isInterface(binding.type));
      if (!clause.isTypeOnly && !item.isTypeOnly && !erased) values.push(item.getText());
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
        "use an import, one `const`, a function, a class or an interface, and keep state in fields",
      );
    }
    const name = item.name.text;
    const cName = this.claim("VX_", name, node);
    const init = item.initializer;
    const table = tableMadeBy(init, scope);
    if (table) {
      const value = { type: table.type, c: cName, js: name };
      scope.define(node, name, { kind: "table", value, elements: table.elements });
    }
    const { c, js } = table ? defineTable(table, cName) : scalar(item, init, name, cName, scope);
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
  scope.define(item, name, { kind: "constant", value: { ...value, c: cName } });
  return { c: [`#define ${cName} ${bracket(cLiteral(value.constant, value.type))}`], js: value.js };
}

/** Translates `entries` and all that they import. Titles in the C are relative to `root`. The class named `measured` can tell its memory beforehand. */
export function compile(entries: string[], root: string, measured?: string): Outputs {
  const program = new Program(root);
  for (const entry of entries) program.load(resolve(entry));
  checkEvaluationOrder(program.nestedCalls);
  const target = [...program.scopes.keys()].find(({ name }) => name === measured);
  const measures = target && defineMeasures(target, program.scopes);
  for (const type of program.scopes.keys()) {
    const { fileName } = type.node.getSourceFile();
    const methods = indent(measures?.js.get(type) ?? []).join("\n");
    program.js.set(
      fileName,
      program.js.get(fileName)!.replace(measuresMark(type), () => methods),
    );
  }
  const code = [
    ...program.types.map(({ cName }) => `typedef struct ${cName} ${cName};`),
    "",
    ...program.sections,
    ...program.types.filter(isInterface).flatMap(defineDispatch),
    ...(measures?.c ?? []),
  ].join("\n");
  return {
    c: readFileSync(RUNTIME, "utf8").replace("/* generated code */", () => code),
    js: program.js,
    entry: target,
  };
}
