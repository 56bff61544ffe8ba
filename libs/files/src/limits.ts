export const MEGABYTE = 1024 * 1024;

/** Input past one of these is refused. docs/reference/inputs.md states them. */
export const LIMITS = {
  /** A file or download that is held in memory whole, unless its reader sets a lower limit. */
  fileBytes: 1024 * MEGABYTE,
  /** One table of a feed, unpacked. Tables are streamed. */
  tableBytes: 4096 * MEGABYTE,
  rowCharacters: 1024 * 1024,
  /** The header must be among this many rows at the top of a table. */
  rowsAboveHeader: 50,
  zipEntries: 10_000,
  /** Zips within zips, the outermost included. */
  zipDepth: 3,
  /** Unpacked over packed size. Real timetables stay under 50, and deflate reaches 1,032. */
  zipRatio: 200,
  /** A smaller entry does no harm whatever its ratio. */
  zipRatioFromBytes: 16 * MEGABYTE,
  downloadSeconds: 300,
  /** Until a server starts to answer, where an earlier copy of its file could be used instead. */
  answerSeconds: 30,
  feeds: 64,
  /** Rows of stop_times.txt, and rows of shapes.txt, in one feed. */
  feedRows: 50_000_000,
  /** Runs made by one frequencies.txt. */
  feedRuns: 5_000_000,
  /** Stops, routes, trips, shapes and rows of a calendar, each in one feed. */
  feedIds: 5_000_000,
} as const;

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} bytes`;
  if (bytes < MEGABYTE) return `${Math.round(bytes / 1024)} KB`;
  return `${Math.round(bytes / MEGABYTE).toLocaleString('en')} MB`;
}
