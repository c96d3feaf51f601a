import { spawnSync } from "node:child_process";
import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { firstPreprocessorLine } from "../linux/devicetree/dts.js";
import { TREE_LIMITS } from "../linux/devicetree/limits.js";
import { InputError } from "../text/input-error.js";
import { errorCode } from "./file-error.js";

const TIMEOUT_MS = 20_000;
const CPP_FLAGS = ["-E", "-nostdinc", "-undef", "-D__DTS__", "-x", "assembler-with-cpp"];

/** What a source tree of Linux or U-Boot puts on the include path, if `folder` is the top of one. */
const treeIncludes = (folder: string): string[] =>
  existsSync(join(folder, "include/dt-bindings"))
    ? ["scripts/dtc/include-prefixes", "include"].map((each) => join(folder, each))
    : [];

function includesAbove(folder: string): string[] {
  const found = treeIncludes(folder);
  return found.length > 0 || dirname(folder) === folder ? found : includesAbove(dirname(folder));
}

function givenIncludes(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError("no such folder, which --include takes", { file: folder });
  return [resolve(folder), ...treeIncludes(resolve(folder))];
}

/** The tool's first error, at the line that it names in the source or in an included file. */
function complaintOf(tool: string, stderr: string): InputError {
  const lines = stderr.split("\n");
  const first = lines.find((line) => /error/i.test(line)) ?? lines[0] ?? "";
  const [, file, line, cause = first] =
    /^(?:[\w ]*error: )?(.+?):(\d+)\S* (?:(?:fatal )?error: )?(.*)/i.exec(first) ?? [];
  const place = line && (file === "<stdin>" ? `line ${line}` : `line ${line} of ${file}`);
  const [, lacking] = /^'?(.+?)'?(?:: No such file| file not found)/.exec(cause) ?? [];
  return new InputError(
    lacking
      ? `cannot find ${lacking}; give its folder, or the kernel's source, with --include`
      : `${tool} refuses this DTS: ${cause}`,
    { place },
  );
}

/** What the tool makes of `input`, or nothing if it is not installed. */
function pipeThrough(tool: string, args: readonly string[], input: string | Uint8Array, cwd: string) {
  const { status, stdout, stderr, error, signal } = spawnSync(tool, [...args, "-"], {
    input,
    cwd,
    env: { ...process.env, LC_ALL: "C" },
    maxBuffer: TREE_LIMITS.bytes,
    timeout: TIMEOUT_MS,
  });
  if (errorCode(error) === "ENOENT") return undefined;
  if (status === 0) return stdout;
  throw complaintOf(tool, String(stderr ?? "") || (error?.message ?? `it ended on ${signal}`));
}

/** Compiles a DTS as the kernel's build does, with its labels kept. `path` is where the source lies. */
export function compileDts(source: string, path: string, include: readonly string[] = []): Uint8Array {
  const folder = resolve(dirname(path));
  const folders = [folder, ...include.flatMap(givenIncludes), ...includesAbove(folder)];
  const searching = (flag: string) => folders.flatMap((each) => [flag, each]);
  const preprocess = (tool: string) => pipeThrough(tool, [...CPP_FLAGS, ...searching("-I")], source, folder);

  const line = firstPreprocessorLine(source);
  const plain = line === undefined ? source : (preprocess("cc") ?? preprocess("cpp"));
  if (plain === undefined) {
    throw new InputError("this DTS needs the C preprocessor; install it (cpp), or give the DTB", {
      place: `line ${line}`,
    });
  }
  const dtb = pipeThrough("dtc", ["-q", "-@", "-I", "dts", "-O", "dtb", ...searching("-i")], plain, folder);
  if (!dtb)
    throw new InputError("reading a DTS takes dtc; install it (device-tree-compiler), or give the DTB");
  return dtb;
}
