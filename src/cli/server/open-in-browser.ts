import { spawn } from "node:child_process";

const OPENERS: Partial<Record<NodeJS.Platform, readonly string[]>> = {
  darwin: ["open"],
  // Unlike `cmd /c start`, this involves no shell that would read the `&` in an address.
  win32: ["rundll32", "url.dll,FileProtocolHandler"],
};

/** Hands an address to `$BROWSER`, or else to the desktop. False if there is no such program. */
export function openInBrowser(url: string): Promise<boolean> {
  const [command = "xdg-open", ...args] = process.env.BROWSER
    ? [process.env.BROWSER]
    : (OPENERS[process.platform] ?? []);
  return new Promise((resolve) => {
    const child = spawn(command, [...args, url], { stdio: "ignore", detached: true });
    child.once("spawn", () => resolve(true)).once("error", () => resolve(false));
    child.unref();
  });
}
