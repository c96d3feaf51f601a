import { useActorRef, useSelector } from "@xstate/react";
import { createElement as h, StrictMode, useEffect } from "react";
import { createRoot } from "react-dom/client";
import { setup } from "xstate";
import { driverCore } from "../../src/index.js";

const seen = { mounts: 0, held: 0, probes: 0 };

const logic = driverCore({
  scenario: {
    devices: [{ name: "uart", needs: ["clock"] }, { name: "clock" }, { name: "rtc" }],
    drivers: [{ name: "uart" }, { name: "rtc" }],
  },
  probes: {
    async rtc({ manage }) {
      seen.probes++;
      seen.held++;
      manage("irq", () => seen.held--);
    },
  },
  forward: [],
});
const host = setup({ actors: { core: logic } }).createMachine({ invoke: { id: "core", src: "core" } });

function Device({ core, name }) {
  const actor = useSelector(core, ({ device }) => device(name));
  return h(
    "p",
    { id: name },
    useSelector(actor, ({ value }) => (typeof value === "string" ? value : "probing")),
  );
}

function Board({ core }) {
  // A selector that gave a new array each time would render without end.
  const pending = useSelector(core, ({ context }) => context.pending);
  useEffect(() => void seen.mounts++, []);
  return h(
    "main",
    null,
    h("h1", null, `pending: ${pending.join()}`),
    ...["uart", "rtc"].map((name) => h(Device, { core, name })),
    h(
      "button",
      { type: "button", onClick: () => core.send({ type: "add-driver", driver: { name: "clock" } }) },
      "clock",
    ),
  );
}

const APPS = {
  root: () => h(Board, { core: useActorRef(logic) }),
  invoked: () => h(Board, { core: useSelector(useActorRef(host), ({ children }) => children.core) }),
};

const root = createRoot(document.body.appendChild(document.createElement("div")));
root.render(h(StrictMode, null, h(APPS[location.hash.slice(1)])));
Object.assign(window, { seen, unmount: () => root.unmount() });
