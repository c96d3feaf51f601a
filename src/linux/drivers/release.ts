/** `same` is one series, such as 6.12.y. `near` is within about a year, in which most drivers keep their facts. */
export type Distance = "same" | "near" | "far";

/** How many series each major version had. */
const SERIES: Record<number, number> = { 3: 20, 4: 21, 5: 20 };
const NEAR = 6;

/** A release's place in the row of all series since 3.0. */
function ordinal(release: string): number {
  const [, major = Number.NaN, minor = 0] = /(\d{1,3})\.(\d{1,3})/.exec(release)?.map(Number) ?? [];
  if (major < 3) return -NEAR - 1;
  let before = 0;
  for (let each = 3; each < major; each++) before += SERIES[each] ?? 20;
  return Number.isNaN(major) ? major : before + minor;
}

/** How far two releases, such as `6.12.1` and `5.10.0-8-arm64`, are apart. What is no release is far from all. */
export function distanceBetween(a: string, b: string): Distance {
  const apart = Math.abs(ordinal(a) - ordinal(b));
  return apart === 0 ? "same" : apart <= NEAR ? "near" : "far";
}
