/** An inspector's user interface, which is a page on the web. */
export interface HostedInspector {
  readonly label: string;
  readonly url: string;
  /** The message with which the page says that it listens. */
  readonly greeting: string;
  /** Where our server speaks its protocol. */
  readonly path: string;
}

/** It connects to our server from our own origin, so that no other origin has to be let in. */
const RELAY = `
for (const button of document.querySelectorAll("button")) {
  button.onclick = () => {
    const { url, greeting, path } = button.dataset;
    const { origin } = new URL(url);
    const frame = Object.assign(document.createElement("iframe"), { src: url, title: button.textContent });
    let socket;
    addEventListener("message", (message) => {
      if (message.source !== frame.contentWindow || message.origin !== origin) return;
      if (message.data?.type !== greeting) {
        if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message.data));
        return;
      }
      socket?.close();
      socket = new WebSocket("ws://" + location.host + path);
      socket.onmessage = ({ data }) => frame.contentWindow.postMessage(JSON.parse(data), origin);
    });
    document.body.replaceChildren(frame);
  };
}`;

const STYLE = `
:root { color-scheme: light dark; font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 40rem; margin: 4rem auto; padding: 0 1rem; }
button { font: inherit; padding: 0.5rem 1rem; margin: 0 0.5rem 0.5rem 0; cursor: pointer; }
iframe { position: fixed; inset: 0; width: 100%; height: 100%; border: 0; }`;

/**
 * A page that loads nothing until one of its buttons is pressed, and then frames that inspector and feeds it.
 */
export function startPage(inspectors: readonly HostedInspector[]): string {
  const buttons = inspectors.map(
    ({ label, url, greeting, path }) =>
      `<button data-url="${url}" data-greeting="${greeting}" data-path="${path}">${label}</button>`,
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<title>reprobe inspector</title>
<style>${STYLE}</style>
<main>
<h1>Inspect the driver core</h1>
<p>XState's inspectors are pages on the web. A button loads one, and shows it the name, state and events of every actor. It can pause, step and resume the run.</p>
<p>${buttons.join("\n")}</p>
<p>To stay offline, use <code>reprobe view</code>.</p>
</main>
<script>${RELAY}</script>
</html>
`;
}
