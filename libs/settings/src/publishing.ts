import { z } from 'zod';
import { pollingFields } from './alerts.js';

/**
 * `standard` follows today's specification. `legacy` says ADDED for NEW and has no shapes.
 * `conservative` is for consumers that read neither, and only takes away service that is really gone.
 * `motis` publishes anew the rest of a block in which a trip is cancelled. `otp` shows an extended bus under its own trip id.
 */
export const FEED_PROFILES = ['standard', 'legacy', 'conservative', 'motis', 'otp'] as const;

/** Every text of the rider alerts, with the `{placeholders}` that it may use. */
export const ALERT_PLACEHOLDERS = {
  lineName: ['name'],
  oneDirection: ['line', 'towards'],
  lineClosed: ['line'],
  sectionClosed: ['line', 'ends'],
  stationsClosed: ['line', 'stations'],
  someDepartures: ['line'],
  notServed: ['stations'],
  passThrough: [],
  changeHere: [],
  period: ['start', 'end'],
  openPeriod: ['start'],
  until: ['end'],
  untilFurtherNotice: [],
  takeBus: ['station', 'buses'],
  walkToStop: ['station', 'stop', 'metres', 'buses'],
  extended: ['bus', 'from', 'to'],
  extendedDetail: ['bus', 'from', 'stops', 'minutes'],
  shuttle: ['bus', 'from', 'to'],
  shuttleDetail: ['bus', 'stops', 'minutes'],
  lessOften: ['bus'],
  lessOftenDetail: ['bus', 'minutes', 'usualMinutes'],
  busLeaves: ['bus', 'towards', 'stop', 'when'],
  every: ['minutes'],
  atTimes: ['times'],
  fromTime: ['when', 'time'],
  untilTime: ['when', 'time'],
  stopsNear: ['stations'],
  changeToTrain: ['station', 'line'],
  walkToStation: ['station', 'other'],
  walkToTrain: ['other', 'metres', 'line'],
  callsAt: ['stops'],
  busCancelled: ['bus', 'towards', 'stop', 'when'],
  reopened: ['time'],
  sameDay: ['day', 'start', 'end'],
  stopAtStation: ['stop', 'buses'],
  shuttleLeaves: ['bus', 'towards', 'stop', 'when'],
  longerWait: ['bus', 'minutes', 'usualMinutes'],
} as const;
export type AlertTemplateName = keyof typeof ALERT_PLACEHOLDERS;

/** A language that is not built in may lack these. Its alerts then say less. */
export const OPTIONAL_TEXTS: readonly AlertTemplateName[] = [
  'busLeaves',
  'every',
  'atTimes',
  'fromTime',
  'untilTime',
  'stopsNear',
  'changeToTrain',
  'walkToStation',
  'walkToTrain',
  'callsAt',
  'busCancelled',
  'reopened',
];

/** Each of these says a special case better than a general text, which stands in where it is lacking or the user has reworded that. */
export const SPECIAL_TEXTS = {
  sameDay: 'period',
  stopAtStation: 'walkToStop',
  shuttleLeaves: 'busLeaves',
  longerWait: 'lessOftenDetail',
} as const satisfies Partial<Record<AlertTemplateName, AlertTemplateName>>;

export const BUILT_IN_LANGUAGES = ['en', 'fr', 'de', 'es', 'it', 'pt', 'nl'] as const;

const templateNames = Object.keys(ALERT_PLACEHOLDERS) as AlertTemplateName[];

function isLanguageTag(tag: string): boolean {
  try {
    return Intl.getCanonicalLocales(tag).length === 1 && /^[a-z]{2,3}(-|$)/.test(tag);
  } catch {
    return false;
  }
}

const languageSchema = z.string().refine(isLanguageTag, 'use a language tag such as "de" or "fr-CA"');

const templatesSchema = z.partialRecord(z.enum(templateNames), z.string().trim().min(1)).superRefine((templates, context) => {
  for (const name of templateNames) {
    const allowed: readonly string[] = ALERT_PLACEHOLDERS[name];
    for (const [written, placeholder] of templates[name]?.matchAll(/\{([^{}]*)\}/g) ?? []) {
      if (allowed.includes(placeholder)) continue;
      const choice = allowed.map((other) => `{${other}}`).join(', ') || 'none';
      context.addIssue({
        code: 'custom',
        path: [name],
        message: `${written} is not a placeholder of this text, which has ${choice}`,
      });
    }
  }
});

const riderAlertsSchema = z
  .strictObject({
    languages: z
      .array(languageSchema)
      .min(1)
      .optional()
      .describe('By default these are the feed’s own, English, French and those of `templates`.'),
    templates: z
      .record(languageSchema, templatesSchema)
      .default({})
      .describe('Your own texts, by language and name. `fr-CA` falls back on `fr`.'),
    noticeDays: z.number().min(0).max(365).default(7).describe('How long before a planned closure its alert appears.'),
    walkMetres: z
      .number()
      .min(50)
      .max(2000)
      .default(500)
      .describe('How far from a station, in a straight line, riders are sent to a bus stop.'),
  })
  .superRefine(({ languages, templates }, context) => {
    for (const language of languages ?? Object.keys(templates)) {
      const [parent] = language.split('-');
      if (BUILT_IN_LANGUAGES.some((builtIn) => builtIn === parent)) continue;
      const missing = templateNames.filter(
        (name) =>
          !OPTIONAL_TEXTS.includes(name) &&
          !(name in SPECIAL_TEXTS) &&
          !templates[language]?.[name] &&
          !templates[parent]?.[name],
      );
      if (missing.length === 0) continue;
      const message = `this language is not built in, so it needs its own texts; it lacks ${missing.join(', ')}`;
      context.addIssue({ code: 'custom', path: ['templates', language], message });
    }
  });
export type RiderAlertSettings = z.infer<typeof riderAlertsSchema>;

const agencyFeedSchema = z.strictObject({
  feed: z.string().optional().describe('The GTFS feed that it updates, where there are several.'),
  url: z.url({ protocol: /^https?$/ }).describe('The URL of a full data set in protobuf.'),
  ...pollingFields,
  maxMegabytes: z.number().positive().max(256).default(64).describe('A larger answer is a failed poll.'),
  staleSeconds: z.number().min(10).max(86_400).default(300).describe('Older predictions are left out.'),
});
export type AgencyFeedSettings = z.infer<typeof agencyFeedSchema>;

const patchedGtfsSchema = z.strictObject({
  openEndedDays: z
    .number()
    .int()
    .min(1)
    .max(366)
    .default(7)
    .describe('How far ahead trains are taken out for an outage with no end.'),
  repeatOnLikeDays: z
    .boolean()
    .default(true)
    .describe('Whether `stopgap plan` repeats its buses on days with the same timetable and closure.'),
});
export type PatchedGtfsSettings = z.infer<typeof patchedGtfsSchema>;

export const publishingSchema = z.strictObject({
  horizonMinutes: z.number().int().min(30).max(2880).default(240).describe('How long before it leaves a trip is in the feed.'),
  refreshSeconds: z
    .number()
    .int()
    .min(5)
    .max(25)
    .default(15)
    .describe('How often the horizon rolls on and the feeds are written to their topics.'),
  topicProfile: z.enum(FEED_PROFILES).default('standard').describe('The profile on the `trip-updates` topic.'),
  holdStoppedTrains: z
    .boolean()
    .default(true)
    .describe('Whether a train that was already stopped stays so when its outage ends early.'),
  waitForAcceptance: z.boolean().default(false).describe('Whether a bus change reaches riders only once its order is accepted.'),
  riderAlerts: riderAlertsSchema.prefault({}),
  agencyTripUpdates: z.array(agencyFeedSchema).default([]).describe('Your own trip updates, to be merged into `merged.pb`.'),
  patchedGtfs: patchedGtfsSchema.prefault({}),
});
export type PublishingSettings = z.infer<typeof publishingSchema>;
