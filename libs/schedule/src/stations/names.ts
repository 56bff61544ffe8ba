/** A name without its accents, letter case and punctuation. */
export function plainName(name: string): string {
  return name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

const DIRECTION = String.raw`(?:north|south|east|west|in|out)\s?bound|[nsewio]/?b`;
const PLATFORM = 'platform|track|bay|stand|quai|voie|gleis|(?:bahn)?steig|spoor|binario|and[eé]n|peron';
const CODE = String.raw`\d{1,2}[a-z]?|[a-z]`;
const PLATFORM_SUFFIX = new RegExp(
  String.raw`[\s,:(\[–-]{1,4}(?:(?:${DIRECTION})(?: (?:${PLATFORM}))?|(?:(?:${PLATFORM}) ?)?(?:${CODE}))[)\]]?$`,
  'iu',
);

/** "Westgate" for "Westgate (EB)", "Westgate - Bay C" and "Westgate 03". */
const withoutPlatform = (name: string): string => name.replace(PLATFORM_SUFFIX, '') || name;

export function differByPlatformAlone(a: string, b: string): boolean {
  const [ours, theirs] = [a, b].map((name) => [name, withoutPlatform(name)].map(plainName));
  return ours[0] !== theirs[0] && ours.some((name) => theirs.includes(name));
}

/** Whether the words that two names share make up most of the shorter one. */
export function areAlike(a: string, b: string): boolean {
  const [first, second] = [a, b].map((name) => [...new Set(plainName(withoutPlatform(name)).split(' '))]);
  const letters = (words: readonly string[]): number => words.join('').length;
  return 2 * letters(first.filter((word) => second.includes(word))) > Math.min(letters(first), letters(second));
}

/** The first name, less its platform where that is what tells it from another. */
export function commonName([first, ...others]: readonly string[]): string {
  return others.some((other) => differByPlatformAlone(first, other)) ? withoutPlatform(first) : first;
}
