import type { TranslatedString } from '#realtime';
import { languageOf, type Feed, type Timetable } from '#schedule';
import {
  BUILT_IN_LANGUAGES,
  OPTIONAL_TEXTS,
  SPECIAL_TEXTS,
  type ALERT_PLACEHOLDERS,
  type AlertTemplateName,
  type RiderAlertSettings,
} from '#settings';
import type { EpochSeconds } from '#time';
import { BUILT_IN_TEMPLATES, REGIONAL_TEMPLATES } from './templates/index.js';

type Values<Name extends AlertTemplateName> = Record<(typeof ALERT_PLACEHOLDERS)[Name][number], string | number>;

/** Alerts are in these too, whatever the feed's language, unless the settings list their own. */
const USUAL_LANGUAGES = ['en', 'fr'];

const parentOf = (language: string): string => language.split('-')[0];

/** Says things to riders in one language. */
export class Wording {
  /** False for a language of the user's that lacks some optional text. None of those is then said. */
  readonly hasEveryText: boolean;
  private readonly templates: Partial<Record<AlertTemplateName, string>>;
  /** Those of the user. */
  private readonly own: Wording['templates'];
  private readonly days: Intl.DateTimeFormat;
  private readonly times: Intl.DateTimeFormat;
  private readonly clocks: Intl.DateTimeFormat;
  private readonly all: Intl.ListFormat;
  private readonly any: Intl.ListFormat;

  constructor(
    readonly language: string,
    settings: RiderAlertSettings,
    timeZone: string,
  ) {
    const parent = parentOf(language);
    const builtIn = BUILT_IN_LANGUAGES.find((other) => other === parent);
    this.own = { ...settings.templates[parent], ...settings.templates[language] };
    this.templates = { ...(builtIn && BUILT_IN_TEMPLATES[builtIn]), ...REGIONAL_TEMPLATES[language], ...this.own };
    this.hasEveryText = OPTIONAL_TEXTS.every((name) => this.templates[name]);
    const clock = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23', timeZone } as const;
    const day = { weekday: 'long', day: 'numeric', month: 'long', timeZone } as const;
    this.days = new Intl.DateTimeFormat(language, day);
    this.times = new Intl.DateTimeFormat(language, { ...day, ...clock });
    this.clocks = new Intl.DateTimeFormat(language, clock);
    this.all = new Intl.ListFormat(language, { type: 'conjunction' });
    this.any = new Intl.ListFormat(language, { type: 'disjunction' });
  }

  has(name: keyof typeof SPECIAL_TEXTS): boolean {
    return name in this.own || (name in this.templates && !(SPECIAL_TEXTS[name] in this.own));
  }

  /** One pass, so that braces in a stop's name stay as they are. */
  say<Name extends AlertTemplateName>(name: Name, values: Values<Name>): string {
    const known: Record<string, string | number> = values;
    return this.templates[name]!.replace(/\{(\w+)\}/g, (_, placeholder: string) =>
      String(known[placeholder]).replace(/ {2,}/g, ' '),
    );
  }

  allOf(names: readonly string[]): string {
    return this.all.format(new Set(names));
  }

  anyOf(names: readonly string[]): string {
    return this.any.format(new Set(names));
  }

  /** With its day. */
  time(time: EpochSeconds): string {
    return this.times.format(time * 1000);
  }

  day(time: EpochSeconds): string {
    return this.days.format(time * 1000);
  }

  clock(time: EpochSeconds): string {
    return this.clocks.format(time * 1000);
  }
}

/** A text, in whichever language is asked for. */
export type Text = (wording: Wording) => string;
export type Translate = (text: Text) => TranslatedString;

/** The feed's own language comes first, because some apps show only the first translation. */
function wordingsOf(feed: Feed, settings: RiderAlertSettings): Wording[] {
  const own = languageOf(feed);
  const given = Object.keys(settings.templates);
  const builtIn = BUILT_IN_LANGUAGES.filter((language) => language === own && !given.some((other) => parentOf(other) === own));
  // Most Brazilian feeds say only `pt`, and every zone of the Americas where it is spoken is in Brazil.
  const local = builtIn.map((language) => (language === 'pt' && /^(America|Brazil)\//.test(feed.timeZone) ? 'pt-BR' : language));
  return [...new Set(settings.languages ?? [...USUAL_LANGUAGES, ...local, ...given])]
    .sort((a, b) => Number(parentOf(b) === own) - Number(parentOf(a) === own))
    .map((language) => new Wording(language, settings, feed.timeZone));
}

export function translator(feed: Feed, settings: RiderAlertSettings): Translate {
  const wordings = wordingsOf(feed, settings);
  return (text) => ({ translation: wordings.map((wording) => ({ text: text(wording), language: wording.language })) });
}

/** A sentence for each feed whose riders will not get alerts, or not whole ones, in its language. */
export function languageWarnings({ feeds }: Timetable, settings: RiderAlertSettings): string[] {
  return feeds.flatMap((feed) => {
    const own = languageOf(feed);
    const wordings = wordingsOf(feed, settings);
    const nameOf = (language: string): string => new Intl.DisplayNames('en', { type: 'language' }).of(language) ?? language;
    const used = new Intl.ListFormat('en').format(wordings.map(({ language }) => nameOf(language)));
    const outcome = `so its rider alerts are in ${used}`;
    if (own === undefined)
      return settings.languages
        ? []
        : `${feed.name} names no language in agency_lang or feed_lang, ${outcome}. Set publishing.riderAlerts.languages.`;
    const local = wordings.find(({ language }) => parentOf(language) === own);
    if (local?.hasEveryText) return [];
    const texts = `publishing.riderAlerts.templates.${local?.language ?? own}`;
    if (local)
      return `Rider alerts in ${nameOf(own)} do not say where each bus goes and when. Give ${texts} the texts ${OPTIONAL_TEXTS.join(', ')}.`;
    const hasWording = [...BUILT_IN_LANGUAGES, ...Object.keys(settings.templates).map(parentOf)].includes(own);
    return hasWording
      ? `${feed.name} is in ${nameOf(own)}, which publishing.riderAlerts.languages leaves out, ${outcome}.`
      : `${feed.name} is in ${nameOf(own)}, for which Stopgap has no wording, ${outcome}. Give the texts in ${texts}.`;
  });
}
