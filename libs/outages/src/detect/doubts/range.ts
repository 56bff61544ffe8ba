import type { AlertProfile } from '#settings';
import type { DoubtRule } from '../model.js';
import { wordsOf } from '../patterns.js';
import { firstSentence } from '../station-names.js';

const HOUR = String.raw`\d{1,2}(?:[:.]\d\d|\s*(?:[ap]\.?m|h\d*|uhr)(?!\p{L}))|midnight|noon`;
const MONTH = String.raw`(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sept?(?:ember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)`;
const DAY = String.raw`\d{1,2}(?:st|nd|rd|th)?\s+${MONTH}(?!\p{L})|${MONTH}\.?\s+\d|(?:mon|tues|wednes|thurs|fri|satur|sun)day|\d{1,2}/\d`;

/** "between 9 and 11 pm", "entre 22h et 5h" and "between 3 and 5 May" are about time; "between 9 St and 14 St" is not. */
const TIME = new RegExp(String.raw`^\s*(?:\d{1,2}\s+\p{L}+\s+)?(?:${HOUR}|${DAY})`, 'iu');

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
