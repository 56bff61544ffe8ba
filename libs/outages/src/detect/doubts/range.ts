import type { AlertProfile } from '#settings';
import type { DoubtRule } from '../model.js';
import { wordsOf } from '../patterns.js';
import { firstSentence } from '../station-names.js';

/** "between 9 pm and 5 am" and "entre 22h et 5h" are about time; "between 9 St and 14 St" is not. */
const TIME =
  /^\s*(?:\d{1,2}(?:[:.]\d\d|\s*(?:[ap]\.?m|h|uhr)(?!\p{L})|\s+\p{L}+\s+\d{1,2}(?:[:.]\d\d|\s*(?:[ap]\.?m|h|uhr)(?!\p{L})))|midnight|noon)/iu;

/** The rest of the sentence after a word such as "between", unless that is about the time of day. */
export function findRange(text: string | undefined, profile: AlertProfile): string | undefined {
  const [, ...rests] = (text ?? '').split(wordsOf(profile.rangeWords));
  const rest = rests.find((after) => after !== undefined && !TIME.test(after));
  return rest === undefined ? undefined : firstSentence(rest);
}

/** Stations listed apart may be the two ends of a cut, and one station all that lies between two others. */
export const rangeNotStations: DoubtRule = ({ alert, profile, means }, readings) => {
  const headline = firstSentence(alert.headline);
  if (means === 'stations-closed' || !readings.some(({ extent }) => extent === 'stations')) return undefined;
  if (findRange(headline, profile) === undefined || wordsOf(profile.passingWords).test(headline)) return undefined;
  return 'Its selectors close single stations, but its headline speaks of a stretch of the line.';
};
