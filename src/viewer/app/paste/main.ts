import "../styles/paste.css";
import { Session } from "../../model/session.js";
import type { Recording } from "../../recording.js";
import { button, h } from "../dom.js";
import { icon } from "../parts.js";
import { show } from "../show.js";
import { answerPanel } from "./answer-panel.js";
import { inputsPanel } from "./inputs-panel.js";

/** The viewer takes the page's place, until the reader comes back. */
function stepThrough(recording: Recording): void {
  const viewing = new AbortController();
  const back = button({ class: "link" }, () => viewing.abort(), icon("back"), "The log and the report");
  const { title } = document;
  viewing.signal.addEventListener("abort", () => {
    back.remove();
    page.hidden = false;
    document.title = title;
  });
  page.hidden = true;
  document.body.append(back);
  show(new Session(recording), { signal: viewing.signal });
}

const answer = answerPanel(stepThrough);
const inputs = inputsPanel(answer.show);
const page = h(
  "div",
  { class: "paste" },
  h(
    "header",
    {},
    h("h1", {}, "Why is the probe deferred?"),
    h("p", { class: "muted" }, "reprobe reads your files in this page. Nothing leaves your computer."),
  ),
  inputs,
  answer.element,
);
document.body.append(page);
page.querySelector("textarea")?.focus();
