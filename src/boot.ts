export type { Cause, Diagnosis } from "./boot/explain/diagnosis.js";
export type { BoardGraph, BootFile, BootFiles, ImportedBoot } from "./boot/library.js";
export { boardGraph, diagnose, importBoot } from "./boot/library.js";
export { InputError } from "./text/input-error.js";
