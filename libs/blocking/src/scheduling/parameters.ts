/** The numbers that tune the spacing of added trips. Values are in minutes of a line's full worth. */
export const SPACING = {
  /** A line with a headway of this many minutes wins half of what one would whose buses were always waiting. */
  halvingHeadway: 15,
  /** What any whole trip is worth for its seats, and on top of that one whose riders stay on board to or from their own line. */
  seats: 1,
  through: 5,
  /** What each minute of the deadhead to the course costs. */
  deadhead: 0.02,
  /** A bus that joins on the way runs this share of the way at least. From the second share on, its trip closes a gap. */
  leastShare: 0.2,
  closingShare: 0.5,
  /** How often each bus is given its best trips beside the others: from nothing, and from the trips of a similar measure. */
  sweeps: { cold: 3, warm: 1 },
  /** No driver is sent for trips that take under this share of the deadheads to and from them. */
  leastWorkShare: 2 / 3,
};
