/** Where in a user's input something is wrong. */
export interface InputPlace {
  readonly file?: string | undefined;
  /** Such as `line 3`, `byte 40` or `devices[2].needs[0]`. */
  readonly place?: string | undefined;
}

/** A fault in what the user gave us. Its message names the file, the place and the cause. */
export class InputError extends Error {
  override readonly name = "InputError";
  readonly reason: string;
  readonly file: string | undefined;
  readonly place: string | undefined;

  constructor(reason: string, { file, place }: InputPlace = {}) {
    super([file, place, reason].filter(Boolean).join(": "));
    this.reason = reason;
    this.file = file;
    this.place = place;
  }
}

/** Runs a reader that knows no file names, and adds `file` to the errors that it throws. */
export function inFile<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof InputError) || error.file !== undefined) throw error;
    throw new InputError(error.reason, { file, place: error.place });
  }
}
