const PROBLEMS_SHOWN = 3;

export function summaryOf(problems: readonly string[]): string {
  const more = problems.length - PROBLEMS_SHOWN;
  return `${problems.slice(0, PROBLEMS_SHOWN).join('; ')}${more > 0 ? `; and ${more} more` : ''}.`;
}

/** A plan's trips failed validation, so no feed was made of them. */
export class FeedRejected extends Error {
  override readonly name = 'FeedRejected';
}
