// The walk of `isSound`, over the fields that ../soundness.ts has chosen.
import { type ClassType, isArray, isList, isObject } from "../types.ts";
import { type Needs, SELF } from "./frame.ts";
import { constant, element, lengthOf, load, slot } from "./memory.ts";
import type { Operand } from "./operators.ts";

/** Whether a value, which may be null, is sound. */
export function soundness({ code, type }: Operand, needs: Needs): string {
  if (!isObject(type)) return `(call $vx_${isArray(type) ? "all_finite" : "finite"} ${code})`;
  needs.walked.add(type);
  return `(call $${type.cName}_vx_sound ${code})`;
}

function check({ code, type }: Operand, needs: Needs): string {
  if (!isList(type))
    return `(if (i32.eqz ${soundness({ code, type }, needs)}) (then (return ${constant(0)})))`;
  const item = load(element(code, type, `(local.tee $left (i32.sub (local.get $left) ${constant(1)}))`));
  const turn = `(if (local.get $left) (then ${check({ code: item, type: type.item }, needs)} (br $items)))`;
  return `(if ${code} (then (local.set $left ${lengthOf(code)}) (loop $items ${turn})))`;
}

/** Statements that return 0 if `$self` is not sound. They count in a local named `$left`. */
export function checksOf(owner: ClassType, needs: Needs): string[] {
  return [...owner.fields].flatMap(([field, type]) => {
    const name = type === "f32" ? field : owner.owned.get(field);
    return name ? [check({ code: load(slot(SELF, owner, name, type)), type }, needs)] : [];
  });
}
