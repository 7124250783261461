/**
 * Runs an action for each of these keys wherever the focus is. The up and down arrows are left to choose among tracks
 * and frequencies. Space is left to a control that was reached with Tab, and that it works: a click also leaves the
 * focus on a control, but then Space is meant for the page.
 */
export function bindKeys(actions: Record<string, () => void>): void {
  let tabbed = true;
  addEventListener("pointerdown", () => (tabbed = false));
  addEventListener("keydown", (event) => {
    const { key, target } = event;
    if (key === "Tab") tabbed = true;
    if (event.ctrlKey || event.metaKey || event.altKey || !Object.hasOwn(actions, key)) return;
    if (key === " " && tabbed && (target as Element).matches("button, select, [type=checkbox]")) return;
    event.preventDefault();
    actions[key]();
  });
}
