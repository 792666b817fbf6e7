const MEGABYTE = 1_000_000;

/** What is refused at once, each well above real use. docs/formats.md lists them. */
export const LIMITS = {
  fileBytes: 250 * MEGABYTE,
  placesFileBytes: 100 * MEGABYTE,
  traceFileBytes: 100 * MEGABYTE,
  scenarioFileBytes: MEGABYTE,
  satellites: 200_000,
  places: 1_000_000,
} as const;
