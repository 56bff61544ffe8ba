import { z } from 'zod';
import { pathField } from './fields.js';

export const BUILT_IN_PROFILES = ['spec', 'mbta', 'nyct'] as const;

function isPattern(text: string): boolean {
  try {
    new RegExp(text, 'iu');
    return true;
  } catch {
    return false;
  }
}

/** A regular expression that ignores letter case. */
const patternSchema = z.string().min(1).refine(isPattern, 'not a valid regular expression');

/** What marks an alert as an outage. Every field that is given must fit. */
const signalSchema = z
  .strictObject({
    effect: patternSchema.optional().describe('A regular expression for the whole `effect`, in any letter case.'),
    effectDetail: patternSchema.optional().describe('The same for `effect_detail`.'),
    alertType: patternSchema.optional().describe('The same for New York’s `alert_type`.'),
    headline: patternSchema.optional().describe('A regular expression for any part of the headline.'),
    needsRoute: z.boolean().optional().describe('Whether selectors that name no route are ignored.'),
    means: z
      .enum(['closed', 'part-closed', 'stations-closed', 'unclear', 'nothing'])
      .describe('What the alert closes. `part-closed` is never a whole line, and with `stations-closed` trains pass through.'),
  })
  .refine(
    (signal) => (signal.effect ?? signal.effectDetail ?? signal.alertType ?? signal.headline) !== undefined,
    'give at least one of effect, effectDetail, alertType and headline',
  );
export type AlertSignal = z.infer<typeof signalSchema>;

/** Which stations of a closed segment the producer lists. */
const listingSchema = z.enum(['interior', 'ends', 'ends-and-interior']);

const habitsSchema = z.strictObject({
  signals: z
    .array(signalSchema)
    .describe(
      'What marks an outage. The first signal whose fields all fit decides, and those of the extended profile come last.',
    ),
  listing: listingSchema.describe('Which stations of a closed segment the agency lists.'),
  separateSelectors: z
    .enum(['unclear', 'alternatives', ...listingSchema.options])
    .describe('How to read a route beside stops. With `alternatives`, each closes by itself.'),
  singleStation: z.enum(['passed', 'cut', 'unclear']).describe('What one station in mid-line means in an `interior` listing.'),
  fewestTrips: z.number().int().min(1).describe('An alert that lists fewer trips is no outage.'),
  closureWords: patternSchema.optional().describe('A regular expression for more words like "suspended".'),
  rangeWords: patternSchema.optional().describe('The same for "between".'),
  oneWayWords: patternSchema.optional().describe('The same for "northbound".'),
  passingWords: patternSchema.optional().describe('The same for "skip".'),
});
export type AlertProfile = z.infer<typeof habitsSchema>;

/** Its signals are tried before those of the profile that it extends; its other fields replace that profile's. */
const profileSchema = habitsSchema
  .partial()
  .extend({ extends: z.string().default('spec').describe('The profile that gives every field that is left out.') });

const variableSchema = z.string().regex(/^[A-Za-z_]\w*$/, 'give the name of an environment variable, not its value');

/** How to poll a URL. */
export const pollingFields = {
  headersFromEnv: z
    .record(z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/), variableSchema)
    .default({})
    .describe('Headers to send, each with the environment variable that holds its value.'),
  queryFromEnv: z.record(z.string(), variableSchema).default({}).describe('The same for query parameters.'),
  pollSeconds: z.number().positive().max(86_400).default(30).describe('How often to poll.'),
  timeoutSeconds: z.number().positive().max(600).default(10).describe('How long the whole answer may take.'),
};

const feedSourceSchema = z.strictObject({
  name: z
    .string()
    .regex(/^[A-Za-z0-9][\w.-]*$/, 'use letters, digits, ".", "-" and "_"')
    .describe('Its name in notifications and metrics.'),
  url: z
    .url({ protocol: /^https?$/ })
    .optional()
    .describe('The URL to poll. A source with no URL or file writes to the topic itself.'),
  file: pathField.optional().describe('A file to poll instead.'),
  ...pollingFields,
  feed: z.string().optional().describe('The GTFS feed whose ids it uses.'),
});
/** Where one of the agency's GTFS-Realtime feeds comes from. */
export type FeedSource = z.infer<typeof feedSourceSchema>;

const hasOnePlace = ({ url, file }: FeedSource): boolean => url === undefined || file === undefined;
const NOT_BOTH = 'give a url or a file, not both';

/** The agency's trip updates. */
export const updatesSchema = z.strictObject({
  sources: z.array(feedSourceSchema.refine(hasOnePlace, NOT_BOTH)).default([]),
  maxMegabytes: z.number().positive().max(256).default(64).describe('A larger message is refused.'),
});

/** The agency's vehicle positions. */
export const vehiclesSchema = updatesSchema.extend({
  silentAfterSeconds: z
    .number()
    .positive()
    .default(120)
    .describe('A source is silent once none of its vehicles has moved for this long, and for two polls at least.'),
});

const sourceSchema = feedSourceSchema
  .extend({
    profile: z.string().optional().describe('It overrides the network’s profile.'),
    trustText: z.boolean().optional().describe('It overrides the network’s `trustText`.'),
  })
  .refine(hasOnePlace, NOT_BOTH);
export type AlertSource = z.infer<typeof sourceSchema>;

export const alertsSchema = z
  .strictObject({
    profile: z
      .string()
      .default('spec')
      .describe('How the agency writes an outage: `spec`, `mbta`, `nyct` or one of your `profiles`.'),
    profiles: z.record(z.string(), profileSchema).default({}),
    feed: z.string().optional().describe('The GTFS feed whose ids the alerts use. It is needed where two feeds share ids.'),
    sources: z.array(sourceSchema).default([]),
    languages: z
      .record(z.string().regex(/^[a-z]{2,3}$/, 'use a language code such as "cs"'), pathField)
      .default({})
      .describe('A file of words for each further language, by language code.'),
    trustText: z.boolean().default(false).describe('Whether plain words publish a closure with no other evidence.'),
    holdCancellations: z
      .boolean()
      .default(false)
      .describe('Whether every closure from the agency’s feeds waits for an operator.'),
    fewestLostTrains: z
      .number()
      .int()
      .min(2)
      .default(4)
      .describe('Trip updates close a station that loses this many trains in a row.'),
    shortestGapMinutes: z.number().min(0).default(15).describe('That station must also have no train for this long.'),
    maxMegabytes: z.number().positive().max(256).default(16).describe('The limit on a message, zipped and unzipped.'),
    emptyFeedGraceSeconds: z
      .number()
      .min(0)
      .default(45)
      .describe('An outage that a full feed lacks ends when the next feed lacks it too, or after this long.'),
    silentAfterSeconds: z
      .number()
      .positive()
      .default(300)
      .describe('A source is silent once it has sent nothing usable for this long, and for two polls at least.'),
  })
  .superRefine(({ profile, profiles, sources }, context) => {
    const names = [...BUILT_IN_PROFILES, ...Object.keys(profiles)];
    const refuse = (path: (string | number)[], message: string): void => context.addIssue({ code: 'custom', path, message });
    const check = (path: (string | number)[], name: string | undefined): void => {
      if (name !== undefined && !names.includes(name)) refuse(path, `no profile is called "${name}"; use ${names.join(', ')}`);
    };
    check(['profile'], profile);
    sources.forEach((source, i) => {
      check(['sources', i, 'profile'], source.profile);
      if (sources.findIndex(({ name }) => name === source.name) < i) refuse(['sources', i, 'name'], 'two sources have this name');
    });
    for (const [name, own] of Object.entries(profiles)) {
      check(['profiles', name, 'extends'], own.extends);
      if (BUILT_IN_PROFILES.some((builtIn) => builtIn === name))
        refuse(['profiles', name], 'this name is taken by a built-in profile');
      let ancestor: string | undefined = own.extends;
      for (let step = 0; step < names.length && ancestor !== undefined && ancestor !== name; step++)
        ancestor = profiles[ancestor]?.extends;
      if (ancestor === name) refuse(['profiles', name, 'extends'], 'a profile cannot extend itself');
    }
  });
export type AlertSettings = z.infer<typeof alertsSchema>;

/** Whether ingest fetches a source. Any other writes to the topic itself. */
export function isPolled({ url, file }: Partial<FeedSource>): boolean {
  return url !== undefined || file !== undefined;
}
