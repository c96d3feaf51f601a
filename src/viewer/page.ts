import { base64Of, pack, RECORDING_ID } from "./pack.js";
import type { Recording } from "./recording.js";

/** The browser app, as Vite builds it. */
export interface Bundle {
  readonly script: string;
  readonly style: string;
}

const hashOf = async (text: string) =>
  `'sha256-${base64Of(await crypto.subtle.digest("SHA-256", new TextEncoder().encode(text)))}'`;

/**
 * One page that holds an app and its recording, if it has one. Its policy lets it load nothing, and run no
 * other code.
 */
export async function buildPage(recording: Recording | undefined, bundle: Bundle): Promise<string> {
  // HTML would misread these. In a script they stand only in a string or a pattern, where the escape means
  // the same.
  const script = bundle.script.replace(/<(?=\/script|!--)/gi, "\\x3c").replaceAll("\0", "\\x00");
  const policy = [
    "default-src 'none'",
    `script-src ${await hashOf(script)}`,
    `style-src ${await hashOf(bundle.style)}`,
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
    ...(recording?.isLive ? ["connect-src 'self'"] : []),
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy.join("; ")}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>reprobe</title>
<link rel="icon" href="data:,">
<style>${bundle.style}</style>
</head>
<body>
<noscript>This page is about a boot's driver probing, and needs JavaScript.</noscript>
${recording ? `<script type="text/plain" id="${RECORDING_ID}">${await pack(recording)}</script>` : ""}
<script>${script}</script>
</body>
</html>
`;
}
