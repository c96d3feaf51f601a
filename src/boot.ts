export type { Cause, Diagnosis } from "./boot/explain/diagnosis.js";
export { type BootFile, type BootFiles, boardGraph, diagnose, importBoot } from "./boot/library.js";
export type { ImportedBoot } from "./boot/observe/import-boot.js";
export { InputError } from "./text/input-error.js";
