import { z } from 'zod';

/** What a word or a phrase of an alert can mean. The built-in languages in libs/outages show each. */
export const MEANINGS = [
  ...(['train', 'service', 'trip', 'bus', 'shuttle', 'line', 'station', 'facility', 'platform', 'road', 'works'] as const),
  ...(['closure', 'closed', 'cancelled', 'not', 'run', 'stop', 'skip', 'replace', 'replacedBy', 'replacement'] as const),
  ...(['only', 'turn', 'resumed', 'normal', 'delay', 'other', 'some', 'maybe', 'past', 'expected', 'future'] as const),
  ...(['advice', 'cause', 'but', 'between', 'from', 'to', 'until', 'after', 'and', 'or', 'at', 'in', 'for'] as const),
  ...(['towards', 'bound', 'oneWay', 'bothWays', 'north', 'south', 'east', 'west', 'beyond'] as const),
  ...(['whole', 'part', 'except', 'including', 'verb', 'filler'] as const),
  ...(['today', 'tomorrow', 'night', 'evening', 'weekend', 'workdays', 'every', 'nextWeek'] as const),
  ...(['am', 'pm', 'oclock', 'noon', 'midnight', 'lastTrain'] as const),
];
export type Meaning = (typeof MEANINGS)[number];

/** Phrases, in a list or with commas between them. `a|b` is either word, and `*` any start or end of a word. */
const phrasesSchema = z.union([z.string(), z.array(z.string())]);
export type Phrases = z.infer<typeof phrasesSchema>;

const meaningFields = Object.fromEntries(MEANINGS.map((meaning) => [meaning, phrasesSchema])) as Record<
  Meaning,
  typeof phrasesSchema
>;

/** The words in which alerts of one language are read. */
export const languageSchema = z
  .strictObject({
    ...meaningFields,
    months: z.array(phrasesSchema).length(12),
    /** From Monday. */
    weekdays: z.array(phrasesSchema).length(7),
    holidays: z.record(z.string().regex(/^(0[1-9]|1[0-2])-[0-3]\d$/, 'write the day as MM-DD'), phrasesSchema),
    /** From a short form in station names to the words that it stands for. */
    abbreviations: z.record(z.string(), phrasesSchema),
  })
  .partial();
export type Language = z.infer<typeof languageSchema>;
