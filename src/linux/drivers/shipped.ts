import { type Catalogue, readCatalogue } from "./catalogue.js";
import { CATALOGUE } from "./shipped-text.js";

let shipped: Catalogue | undefined;

/** The catalogue of mainline Linux that comes with the package. */
export function shippedCatalogue(): Catalogue {
  shipped ??= readCatalogue(CATALOGUE);
  return shipped;
}
