import { Session } from "../model/session.js";
import { RECORDING_ID, unpack } from "../pack.js";
import { keepInAddress } from "./address.js";
import { h } from "./dom.js";
import { follow } from "./follow.js";
import { show } from "./show.js";

const status = document.body.appendChild(h("p", { class: "status", role: "status" }, "Reading the events…"));
Promise.resolve(document.getElementById(RECORDING_ID)?.textContent ?? "")
  .then(unpack)
  .then((recording) => {
    status.remove();
    const session = new Session(recording);
    show(session, { onChange: keepInAddress(session) });
    if (session.isLive) follow(session);
  })
  .catch((error: unknown) => {
    document.body.replaceChildren(
      h("p", { class: "status", role: "alert" }, `This page cannot be shown: ${error}`),
    );
  });
