import { button, fill, h } from "../dom.js";
import { icon } from "../parts.js";

export interface GivenFile {
  readonly name: string;
  readonly content: string | Uint8Array;
}

/** Typing is waited out for this long. */
const QUIET_MS = 250;

const EXAMPLE = `Paste dmesg, a serial capture or devices_deferred, as it is:

[   12.000000] platform panel: deferred probe pending: platform: supplier backlight not ready`;

/** A text and a set of files, which may be dropped anywhere on the page. `changed` gets all of them. */
export function inputsPanel(changed: (files: readonly GivenFile[]) => void): HTMLElement {
  const files = new Map<string, GivenFile>();
  const text = h("textarea", { "aria-label": "Kernel log", spellcheck: "false", wrap: "off" });
  text.placeholder = EXAMPLE;
  const picker = h("input", { type: "file", multiple: "", hidden: "" });
  const chips = h("ul", { class: "chips", "aria-label": "Files" });
  const unread = h("p", { class: "fault", role: "alert" });

  function update(): void {
    const remove = (name: string) => () => {
      files.delete(name);
      update();
    };
    const chip = (name: string) =>
      h("li", {}, name, button({ "aria-label": `Remove ${name}` }, remove(name), icon("cross")));
    fill(chips, ...[...files.keys()].map(chip));
    const pasted = text.value.trim() === "" ? [] : [{ name: "paste", content: text.value }];
    changed([...pasted, ...files.values()]);
  }

  async function add(given: readonly File[]): Promise<void> {
    const faults: string[] = [];
    for (const file of given) {
      const { name } = file;
      await file.arrayBuffer().then(
        (bytes) => files.set(name, { name, content: new Uint8Array(bytes) }),
        () => faults.push(`${name} cannot be read; of a folder, give its files or a tar`),
      );
    }
    fill(unread, faults.join(". "));
    update();
  }

  let timer: ReturnType<typeof setTimeout> | undefined;
  text.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(update, QUIET_MS);
  });
  picker.addEventListener("change", () => {
    void add([...(picker.files ?? [])]);
    picker.value = "";
  });
  const hasFiles = ({ dataTransfer }: DragEvent) => dataTransfer?.types.includes("Files");
  addEventListener("dragover", (event) => hasFiles(event) && event.preventDefault());
  addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    void add([...(event.dataTransfer?.files ?? [])]);
  });

  return h(
    "section",
    { class: "card inputs", "aria-label": "Inputs" },
    text,
    h(
      "footer",
      {},
      button({ class: "action" }, () => picker.click(), "Add files…"),
      h("span", { class: "muted" }, "or drop them here: the DTB, the kernel's config, a log, a bundle"),
      chips,
      unread,
      picker,
    ),
  );
}
