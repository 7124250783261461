export const byId = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;

/** Strings among the children become text, never markup. */
export function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** Text that is the same is left alone, or a screen reader would say it again. */
export function show(id: string, text: string): void {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

const notices = new Map<string, HTMLElement>();

/** Each subject has one notice at most, which stays until it is replaced, or taken down with "". */
export function notify(subject: string, text: string): void {
  if ((notices.get(subject)?.textContent ?? "") === text) return;
  notices.get(subject)?.remove();
  notices.set(subject, element("p", text));
  if (text) byId("notices").append(notices.get(subject)!);
}
