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
    /** These three must match the whole value. */
    effect: patternSchema.optional(),
    effectDetail: patternSchema.optional(),
    alertType: patternSchema.optional(),
    /** May match anywhere. */
    headline: patternSchema.optional(),
    /** Selectors that name no route do not count. */
    needsRoute: z.boolean().optional(),
    means: z.enum(['closed', 'part-closed', 'stations-closed', 'unclear', 'nothing']),
  })
  .refine(
    (signal) => (signal.effect ?? signal.effectDetail ?? signal.alertType ?? signal.headline) !== undefined,
    'give at least one of effect, effectDetail, alertType and headline',
  );
export type AlertSignal = z.infer<typeof signalSchema>;

/** Which stations of a closed segment the producer lists. */
const listingSchema = z.enum(['interior', 'ends', 'ends-and-interior']);

const habitsSchema = z.strictObject({
  /** The first that fits decides. */
  signals: z.array(signalSchema),
  listing: listingSchema,
  /** A route in one selector and stops in others: in doubt, each closed apart, or a segment of that route listed this way. */
  separateSelectors: z.enum(['unclear', 'alternatives', ...listingSchema.options]),
  /** What one station in mid-line means in an `interior` listing. */
  singleStation: z.enum(['passed', 'cut', 'unclear']),
  /** An alert about fewer trips than this is no outage. */
  fewestTrips: z.number().int().min(1),
  /** More words, in any language, for a closure, a stretch of line, one direction, and trains that run through. */
  closureWords: patternSchema.optional(),
  rangeWords: patternSchema.optional(),
  oneWayWords: patternSchema.optional(),
  passingWords: patternSchema.optional(),
});
export type AlertProfile = z.infer<typeof habitsSchema>;

/** Its signals are tried before those of the profile that it extends; its other fields replace that profile's. */
const profileSchema = habitsSchema.partial().extend({ extends: z.string().default('spec') });

const variableSchema = z.string().regex(/^[A-Za-z_]\w*$/, 'give the name of an environment variable, not its value');

/** How to poll a URL. */
export const pollingFields = {
  /** From the name of a header, or of a query parameter, to the environment variable that holds its value. */
  headersFromEnv: z.record(z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/), variableSchema).default({}),
  queryFromEnv: z.record(z.string(), variableSchema).default({}),
  pollSeconds: z.number().positive().max(86_400).default(30),
  timeoutSeconds: z.number().positive().max(600).default(10),
};

const feedSourceSchema = z.strictObject({
  name: z.string().regex(/^[A-Za-z0-9][\w.-]*$/, 'use letters, digits, ".", "-" and "_"'),
  /** What `ingest` polls. A source with neither writes to the topic itself. */
  url: z.url({ protocol: /^https?$/ }).optional(),
  file: pathField.optional(),
  ...pollingFields,
  /** The GTFS feed whose ids it uses. */
  feed: z.string().optional(),
});
/** Where one of the agency's GTFS-Realtime feeds comes from. */
export type FeedSource = z.infer<typeof feedSourceSchema>;

const hasOnePlace = ({ url, file }: FeedSource): boolean => url === undefined || file === undefined;
const NOT_BOTH = 'give a url or a file, not both';

/** The agency's trip updates. */
export const updatesSchema = z.strictObject({
  sources: z.array(feedSourceSchema.refine(hasOnePlace, NOT_BOTH)).default([]),
  maxMegabytes: z.number().positive().max(256).default(64),
});

/** The agency's vehicle positions. */
export const vehiclesSchema = updatesSchema.extend({
  /** The buses are taken to keep to the timetable once no vehicle of a source has moved for this long. */
  silentAfterSeconds: z.number().positive().default(120),
});

const sourceSchema = feedSourceSchema
  .extend({ profile: z.string().optional(), trustText: z.boolean().optional() })
  .refine(hasOnePlace, NOT_BOTH);
export type AlertSource = z.infer<typeof sourceSchema>;

export const alertsSchema = z
  .strictObject({
    profile: z.string().default('spec'),
    profiles: z.record(z.string(), profileSchema).default({}),
    /** The GTFS feed whose ids the alerts use; any of the network's where not given. */
    feed: z.string().optional(),
    sources: z.array(sourceSchema).default([]),
    /** A file of words for each further language, or for more words in a built-in one. */
    languages: z.record(z.string().regex(/^[a-z]{2,3}$/, 'use a language code such as "cs"'), pathField).default({}),
    /** Plain words publish with no second witness. */
    trustText: z.boolean().default(false),
    /** Nothing that the agency's feeds say cancels a train until an operator confirms it. */
    holdCancellations: z.boolean().default(false),
    /** Trip updates open an outage where a station loses this many trains in a row, and has none for this long. */
    fewestLostTrains: z.number().int().min(2).default(4),
    shortestGapMinutes: z.number().min(0).default(15),
    maxMegabytes: z.number().positive().max(256).default(16),
    /** An outage that a full feed suddenly lacks is over when the next feed lacks it too, or after this long. */
    emptyFeedGraceSeconds: z.number().min(0).default(45),
    silentAfterSeconds: z.number().positive().default(300),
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
