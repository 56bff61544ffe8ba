import type { Content, ListedFile } from '#files';

/** The files of one feed, as the agency wrote them. */
export interface FeedFiles {
  readonly name: string;
  /** Where the feed is, for messages. */
  readonly label: string;
  /** By lower-case file name, such as `stops.txt`. */
  readonly tables: ReadonlyMap<string, ListedFile>;
  /** Bytes that differ whenever the feed does: the zip that it came in, or else each of its tables. */
  content(): Content[];
}
