import type { Subject } from "../scene.js";
import { plain } from "./words.js";

/** A device's name or its node's, without the address or the number. */
export const kindOf = ({ name, path = "" }: Subject) =>
  name?.replace(/\.\d+(?:\.auto)?$/, "").replace(/^.*[.:]/, "") ?? path.replace(/^.*\/|@.*/g, "");

export const namesOf = (subject: Subject) => plain(`${kindOf(subject)} ${subject.sighting?.driver ?? ""}`);

/** The numbers of chips in a name, such as `wm8960`. */
export const partsIn = (text: string): string[] => plain(text).match(/\b[a-z]+\d{2,}\w*/g) ?? [];

/** Drivers of one family, such as `cros-ec-typec` and `cros_ec_lpcs`, begin with the same two words or part number. */
export function familyNameOf({ sighting }: Subject): string | undefined {
  const [first = "", second, third] = plain(sighting?.driver ?? "").split(" ");
  return partsIn(first)[0] ?? (third && `${first} ${second}`);
}
