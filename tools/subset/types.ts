// The subset's types, its declarations, and how both are spelt in C.
import type ts from "typescript";
import type { Scope } from "./scope.ts";

export interface ArrayType {
  readonly name: string;
  readonly cElement: string;
  readonly element: "i32" | "f32";
}

interface Members {
  readonly name: string;
  readonly cName: string;
  readonly fields: Map<string, Type>;
  /** The fields that are `readonly`. */
  readonly fixed: Set<string>;
  readonly methods: Map<string, Callable>;
}

export interface ClassType extends Members {
  readonly node: ts.ClassDeclaration;
  /** For each field that `isSound` follows, the field that keeps what `new` made for it. */
  readonly owned: Map<string, string>;
  create?: Callable;
  /** The interface that it implements. */
  shape?: InterfaceType;
}

export interface InterfaceType extends Members {
  readonly implementers: ClassType[];
  /** Its members are known. */
  declared?: boolean;
}

export type ObjectType = ClassType | InterfaceType;

/** An array of objects. */
export interface ListType {
  readonly name: string;
  readonly cElement: string;
  readonly item: ObjectType;
}

export type Type = "i32" | "f32" | "boolean" | "void" | "null" | ArrayType | ObjectType | ListType;

/** A function, a method or a constructor. */
export interface Callable {
  readonly name: string;
  readonly cName: string;
  readonly parameters: { name: string; type: Type; node: ts.Node }[];
  readonly result: Type;
  readonly body?: ts.Block;
  /** The class or interface of a method. */
  readonly receiver?: ObjectType;
  /** Where a top-level function is written, for the build to run it. */
  readonly source?: { node: ts.FunctionDeclaration; scope: Scope };
  /** Its C is in the runtime. */
  readonly intrinsic?: boolean;
  /** Whether its own body assigns to a field or an element. */
  writes: boolean;
  readonly callees: Set<Callable>;
}

/** One expression in both output languages. */
export interface Value {
  readonly type: Type;
  readonly c: string;
  readonly js: string;
  /** Its value, where the build can know it. */
  readonly constant?: number;
}

export type Binding =
  | { kind: "constant"; value: Value }
  | { kind: "local"; value: Value; declaration: ts.Node }
  | { kind: "table"; value: Value; elements: number[] }
  | { kind: "function"; callable: Callable }
  | { kind: "special"; name: string }
  | { kind: "class"; type: ObjectType };

export const ARRAY_TYPES = new Map<string, ArrayType>(
  (
    [
      { name: "Float32Array", cElement: "float", element: "f32" },
      { name: "Int32Array", cElement: "int32_t", element: "i32" },
      { name: "Int16Array", cElement: "int16_t", element: "i32" },
      { name: "Int8Array", cElement: "int8_t", element: "i32" },
      { name: "Uint8Array", cElement: "uint8_t", element: "i32" },
    ] as const
  ).map((type) => [type.name, type]),
);

export const isArray = (type: Type): type is ArrayType => typeof type === "object" && "element" in type;
export const isObject = (type: Type): type is ObjectType => typeof type === "object" && "fields" in type;
export const isClass = (type: Type): type is ClassType => isObject(type) && "node" in type;
export const isInterface = (type: Type): type is InterfaceType => isObject(type) && !isClass(type);
export const isList = (type: Type): type is ListType => typeof type === "object" && "item" in type;
export const isNumber = (type: Type): type is "i32" | "f32" => type === "i32" || type === "f32";
export const typeName = (type: Type): string => (typeof type === "string" ? type : type.name);

const LISTS = new WeakMap<ObjectType, ListType>();

export function listOf(item: ObjectType): ListType {
  if (!LISTS.has(item)) LISTS.set(item, { name: `${item.name}[]`, cElement: `${item.cName} *`, item });
  return LISTS.get(item)!;
}

const C_SCALARS = { i32: "int32_t", f32: "float", boolean: "bool", void: "void", null: "void *" };

/** Declares `name` in C. */
export function cDeclaration(type: Type, name: string): string {
  if (typeof type === "string") return `${C_SCALARS[type]} ${name}`;
  return `${isObject(type) ? type.cName : type.cElement} *${name}`;
}

const TAKEN_IN_C = new Set(
  `asm auto bool char double errno extern fabsf float goto heap inline int long memmove register restrict self
   short signed sizeof sqrtf static struct typedef union unsigned volatile`.split(/\s+/),
);

/** The C name of a local, a parameter or a field. */
export const cIdentifier = (name: string): string => (TAKEN_IN_C.has(name) ? `${name}_` : name);

/** Where a field lies in its object's struct. */
export function cField(type: ObjectType, name: string): string {
  return `${isClass(type) && type.shape?.fields.has(name) ? "vx_base." : ""}${cIdentifier(name)}`;
}

/** The shortest C literal that means exactly this number. */
export function cLiteral(value: number, type: Type): string {
  if (type === "i32") return value === -(2 ** 31) ? "INT32_MIN" : String(value);
  let digits = 1;
  while (Math.fround(Number(value.toPrecision(digits))) !== value) digits++;
  const text = Object.is(value, -0) ? "-0" : String(Number(value.toPrecision(digits)));
  return /[.e]/.test(text) ? `${text}f` : `${text}.0f`;
}

/** A number that is known at build time. */
export function constantValue(value: number, type: "i32" | "f32", c = cLiteral(value, type)): Value {
  const js = Object.is(value, -0) ? "(-0)" : value < 0 ? `(${value})` : String(value);
  return { type, c, js, constant: value };
}
