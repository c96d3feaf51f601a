import { concatenated, peek } from "../../text/input.js";
import { InputError } from "../../text/input-error.js";
import { filesOfTar } from "../../text/tar.js";
import { readDtb } from "../devicetree/read-dtb.js";
import type { DeviceTree } from "../devicetree/tree.js";
import { type TreeFile, treeFromFiles } from "../devicetree/tree-from-files.js";
import { fileIn, fromHex, type Section, type Sections } from "./sections.js";

export interface BundleTree {
  readonly tree: DeviceTree;
  /** The boot loader's blob lacks the overlays that were applied later. */
  readonly origin: "live" | "boot-time";
}

function properties({ lines }: Section): TreeFile[] {
  const texts = lines.map(({ text }) => text);
  const starts = texts.flatMap((text, i) => (text.startsWith("/") ? i : []));
  return starts.map((start, i) => [texts[start] ?? "", fromHex(texts.slice(start + 1, starts[i + 1]))]);
}

function liveFiles(sections: Sections): TreeFile[] | undefined {
  const tar = fileIn(sections, "tree");
  const listed = sections.get("properties");
  if (!tar) return listed && properties(listed);
  return Array.from(filesOfTar(peek("", tar)), ({ path, content }) => [
    `/${path}`,
    concatenated([...content]),
  ]);
}

/** sysfs lists siblings in an order of its own, and the kernel makes and numbers devices in the blob's. */
function inOrderOf(blob: DeviceTree | undefined, files: readonly TreeFile[]): TreeFile[] {
  const ranks = new Map<string, number>();
  for (const { path, properties } of blob?.nodes ?? [])
    for (const name of ["name", ...properties.keys()])
      ranks.set(`${path === "/" ? "" : path}/${name}`, ranks.size);
  const rankOf = ([path]: TreeFile) => ranks.get(path) ?? ranks.size;
  return files.toSorted((a, b) => rankOf(a) - rankOf(b));
}

/** The live tree, or else the blob. `optional` runs a reader whose failure the other tree makes up for. */
export function treeIn(
  sections: Sections,
  optional: (read: () => DeviceTree | undefined) => DeviceTree | undefined,
): BundleTree | undefined {
  let blob: DeviceTree | undefined;
  let fault: InputError | undefined;
  try {
    const bytes = fileIn(sections, "dtb");
    blob = bytes && readDtb(bytes);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const start = (sections.get("dtb base64") ?? sections.get("dtb hex"))?.start;
    fault = new InputError(`the tree in this bundle is damaged: ${error.message}`, {
      place: `line ${start}`,
    });
  }
  const live = optional(() => {
    const files = liveFiles(sections);
    return files && treeFromFiles(inOrderOf(blob, files));
  });
  if (live) return { tree: live, origin: "live" };
  if (fault) throw fault;
  return blob && { tree: blob, origin: "boot-time" };
}
