/** Slow enough to see each device change, and a small board still boots in half a minute. */
export const DEFAULT_PACE_MS = 100;

export const MAX_PACE_MS = 60_000;
