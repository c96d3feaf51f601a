import type { DeviceTree } from "../linux/devicetree/tree.js";
import { treeFromFiles } from "../linux/devicetree/tree-from-files.js";
import { refusalOf } from "../text/containers.js";
import { gunzipped } from "../text/gzip.js";
import { CHUNK_BYTES, concatenated, type Input, peek } from "../text/input.js";
import { InputError, inFile } from "../text/input-error.js";
import { filesOfTar, isTar } from "../text/tar.js";

/** Text, bytes, or bytes in pieces, which are read once and not kept. */
export type Content = string | Uint8Array | Iterable<Uint8Array>;

export interface FileSource {
  /** The name under which its lines are cited. */
  readonly name: string;
  readonly content: Content;
}

export interface FolderSource {
  readonly name: string;
  readonly files: Iterable<FolderFile>;
}

export interface FolderFile {
  /** From the folder down, with `/` between the parts. */
  readonly path: string;
  readonly size: number;
  readonly content: Iterable<Uint8Array>;
}

export type Source = FileSource | FolderSource;

/** What is done with each thing that a source holds. */
export interface Visitor {
  /** Says whether the file was of use. `isNamed` is false for one that merely lies in a folder or a tar. */
  file(input: Input, isNamed: boolean): boolean;
  /** An archive or an image within a folder or a tar, which cannot be opened. */
  skipped(why: InputError): void;
  /** A copy of /proc/device-tree. */
  liveTree(name: string, tree: DeviceTree): void;
}

const MAX_FILES = 100_000;
const MAX_WAITING_BYTES = 64 << 20;
const MAX_NESTING = 4;
const TREE_ROOT = /(?:^|\/)(?:compatible|#address-cells)$/;

const opened = ({ name, content }: FileSource): Input =>
  gunzipped(peek(name, typeof content === "string" ? new TextEncoder().encode(content) : content));

/** Opens a source that must be one file. */
export function openFile(source: FileSource): Input {
  const input = opened(source);
  const refusal = refusalOf(input);
  if (refusal) throw refusal;
  return input;
}

/** Undoes gzip and tar, and shows the visitor every file. */
export function visit(source: Source, visitor: Visitor, depth = 0): boolean {
  if ("files" in source) return visitFolder(source, visitor, depth);
  const input = opened(source);
  if (isTar(input.head) && depth < MAX_NESTING)
    return visitFolder({ name: input.name, files: filesOfTar(input) }, visitor, depth);
  const refusal = refusalOf(input);
  if (!refusal) return visitor.file(input, depth === 0);
  if (depth === 0) throw refusal;
  visitor.skipped(refusal);
  return false;
}

/** Small files wait until the end, when it is known which of them are the properties of a tree. */
function visitFolder({ name, files }: FolderSource, visitor: Visitor, depth: number): boolean {
  const nameOf = (path: string) => `${name.replace(/\/$/, "")}/${path}`;
  const waiting = new Map<string, Uint8Array>();
  let [count, held, used] = [0, 0, 0];
  for (const { path, size, content } of files) {
    if (++count > MAX_FILES || held > MAX_WAITING_BYTES)
      throw new InputError("this holds too many files to search; name those of the boot", { file: name });
    if (size > CHUNK_BYTES) used += Number(visit({ name: nameOf(path), content }, visitor, depth + 1));
    else {
      // A copy, since a view would keep the whole of its chunk alive.
      const bytes = new Uint8Array(concatenated([...content]));
      waiting.set(path, bytes);
      held += bytes.length;
    }
  }
  const [root] = [...waiting.keys()]
    .filter((path) => TREE_ROOT.test(path))
    .map((path) => path.slice(0, path.lastIndexOf("/") + 1))
    .sort((a, b) => a.length - b.length);
  const properties: [string, Uint8Array][] = [];
  for (const [path, content] of waiting) {
    if (root !== undefined && path.startsWith(root)) properties.push([path.slice(root.length), content]);
    else used += Number(visit({ name: nameOf(path), content }, visitor, depth + 1));
  }
  if (root !== undefined) {
    const file = nameOf(root).replace(/\/$/, "");
    visitor.liveTree(
      file,
      inFile(file, () => treeFromFiles(properties)),
    );
    used++;
  }
  if (used === 0 && depth === 0)
    throw new InputError("this holds no kernel log, devices_deferred, bundle or device tree", { file: name });
  return used > 0;
}
