import { InputError } from "../text/input-error.js";

const IN_WORDS: Record<string, string> = {
  EACCES: "permission denied",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file has reached the size limit",
  EISDIR: "this is a folder, not a file",
  ELOOP: "too many symbolic links",
  ENOENT: "no such file or folder",
  ENOSPC: "the disk is full",
  ENOTDIR: "part of the path is not a folder",
  EPIPE: "the reader closed the pipe",
  EROFS: "the file system is read-only",
};

/** The errno name of a failed system call. */
export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** Puts a failed system call on a user's file into words. */
export function fileError(error: unknown, file: string): InputError {
  if (error instanceof InputError) return error;
  const words = IN_WORDS[errorCode(error) ?? ""];
  return new InputError(words ?? (error instanceof Error ? error.message : String(error)), { file });
}

/** Makes a read or write block even where another process left the descriptor non-blocking. */
export function retryWhenBusy<T>(call: () => T): T {
  for (;;) {
    try {
      return call();
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
