import type { Command } from "commander";

const OUTPUTS = ["--log", "--out"];

/** Refuses two slips that Commander lets pass: a flag taken for a value, and an input named twice. */
export function guardFlags(command: Command): void {
  const flags = new Set(["--help", ...command.options.map(({ long }) => long)]);
  for (const option of command.options.filter(({ required }) => required)) {
    const { long = "", parseArg } = option;
    const isOneInput = /<(file|dir)>/.test(option.flags) && !parseArg && !OUTPUTS.includes(long);
    let first: string | undefined;
    command.on(`option:${option.name()}`, (value: string) => {
      if (flags.has(value.replace(/=.*/s, "")))
        command.error(`error: option '${option.flags}' needs a value, and ${value} is another option`);
      first ??= value;
      if (isOneInput && value !== first)
        command.error(`error: ${long} is given twice, as ${first} and as ${value}; give one`);
    });
  }
}
