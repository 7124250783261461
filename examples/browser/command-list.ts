// The list of commands. One that is forgotten keeps its row and its takes until the page is left, so that it can be
// brought back, and so that no other row moves under the pointer and no button loses the focus.
import { Commands } from "voxedge/commands";
import { byId, element } from "./dom.ts";
import { type Store, toBase64 } from "./storage.ts";

interface Row {
  title: HTMLElement;
  detail: HTMLElement;
  button: HTMLElement;
  /** The command as it last was. */
  record: Uint8Array;
}

const rows = new Map<string, Row>();

function addRow(name: string, record: Uint8Array): Row {
  const row = { title: element("b", name), detail: element("small"), button: element("button"), record };
  byId("commands").append(element("li", row.title, row.detail, row.button));
  return row;
}

export function showCommands(
  store: Store,
  onChoose: (name: string, record: Uint8Array | null) => void,
): void {
  const commands = new Commands(store.saved);
  const isFull = store.records.size >= Commands.MAX_COMMANDS;
  for (const [name, record] of store.records)
    rows.set(name, { ...(rows.get(name) ?? addRow(name, record)), record });
  for (const [name, { title, detail, button, record }] of rows) {
    const isKnown = store.records.has(name);
    const isStuck = !isKnown && isFull;
    title.className = isKnown ? "" : "forgotten";
    if (isKnown) detail.textContent = `takes: ${commands.takes(name)}`;
    else detail.textContent = isStuck ? "forget another first" : "forgotten";
    button.textContent = isKnown ? "Forget" : "Undo";
    button.ariaLabel = isKnown ? `Forget ${name}` : `Undo forgetting ${name}`;
    button.ariaDisabled = String(isStuck);
    button.onclick = isStuck ? null : () => onChoose(name, isKnown ? null : record);
  }
  const download = byId<HTMLAnchorElement>("download");
  download.hidden = store.records.size === 0;
  download.href = `data:application/octet-stream;base64,${toBase64(store.saved)}`;
}
