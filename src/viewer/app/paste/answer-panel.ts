import { report } from "../../../boot/explain/report.js";
import { diagnose, importBoot } from "../../../boot/library.js";
import { InputError } from "../../../text/input-error.js";
import type { Line } from "../../../text/styled.js";
import { observedRecording, type Recording } from "../../recording.js";
import { button, type Child, fill, h } from "../dom.js";
import type { GivenFile } from "./inputs-panel.js";

const WAITING =
  "The root cause of each stuck device will stand here. With the board's DTB it sees much further.";

function lineOf(line: Line): HTMLElement {
  const spans = typeof line === "string" ? [line] : line;
  return h(
    "div",
    {},
    ...spans.map((span) => (typeof span === "string" ? span : h("span", { class: span.style }, span.text))),
  );
}

function faultOf(error: unknown): Child {
  const words = error instanceof InputError ? error.message : `This is a fault in reprobe: ${error}`;
  return h("p", { class: "fault", role: "alert" }, words);
}

/** What `reprobe why` prints for the files, with a way on to the viewer. */
export function answerPanel(stepThrough: (recording: Recording) => void) {
  const element = h("section", { class: "card answer", "aria-label": "Diagnosis", "aria-live": "polite" });
  const attempt = (act: () => void) => {
    try {
      act();
    } catch (error) {
      fill(element, faultOf(error));
    }
  };

  function answer(logs: readonly GivenFile[]): void {
    const diagnosis = diagnose({ logs });
    const source = logs.map(({ name }) => name).join(", ");
    const view = () => stepThrough(observedRecording(source, importBoot({ logs }), diagnosis));
    fill(
      element,
      h("pre", { tabindex: 0 }, ...report(diagnosis).map(lineOf)),
      h(
        "footer",
        {},
        button({ class: "action" }, () => attempt(view), "Step through this boot"),
      ),
    );
  }

  function show(files: readonly GivenFile[]): void {
    if (files.length === 0) fill(element, h("p", { class: "muted" }, WAITING));
    else attempt(() => answer(files));
  }

  show([]);
  return { element, show };
}
