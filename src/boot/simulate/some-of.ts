export const MOST_NAMES = 12;

export function someOf(names: readonly string[], most = MOST_NAMES): string {
  return names.length > most
    ? `${names.slice(0, most).join(", ")} and ${names.length - most} more`
    : names.join(", ");
}
