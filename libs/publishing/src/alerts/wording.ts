import type { TranslatedString } from '#realtime';
import { BUILT_IN_LANGUAGES, type ALERT_PLACEHOLDERS, type AlertTemplateName, type RiderAlertSettings } from '#settings';
import type { Feed } from '#schedule';
import type { EpochSeconds } from '#time';
import { BUILT_IN_TEMPLATES } from './templates.js';

type Values<Name extends AlertTemplateName> = Record<(typeof ALERT_PLACEHOLDERS)[Name][number], string | number>;

/** Says things to riders in one language. */
export class Wording {
  private readonly templates: Partial<Record<AlertTemplateName, string>>;
  private readonly times: Intl.DateTimeFormat;

  constructor(
    readonly language: string,
    settings: RiderAlertSettings,
    timeZone: string,
  ) {
    const [parent] = language.split('-');
    const builtIn = BUILT_IN_LANGUAGES.find((other) => other === parent) ?? 'en';
    this.templates = { ...BUILT_IN_TEMPLATES[builtIn], ...settings.templates[parent], ...settings.templates[language] };
    const day = { weekday: 'long', day: 'numeric', month: 'long' } as const;
    this.times = new Intl.DateTimeFormat(language, { ...day, hour: '2-digit', minute: '2-digit', hourCycle: 'h23', timeZone });
  }

  /** One pass, so that braces in a stop's name stay as they are. */
  say<Name extends AlertTemplateName>(name: Name, values: Values<Name>): string {
    const known: Record<string, string | number> = values;
    return this.templates[name]!.replace(/\{(\w+)\}/g, (_, placeholder: string) => String(known[placeholder]));
  }

  allOf(names: readonly string[]): string {
    return new Intl.ListFormat(this.language, { type: 'conjunction' }).format(new Set(names));
  }

  anyOf(names: readonly string[]): string {
    return new Intl.ListFormat(this.language, { type: 'disjunction' }).format(new Set(names));
  }

  time(time: EpochSeconds): string {
    return this.times.format(time * 1000);
  }
}

/** A text, in whichever language is asked for. */
export type Text = (wording: Wording) => string;

/** The feed's own language comes first, because some apps show only the first translation. */
export function translator(feed: Feed, settings: RiderAlertSettings): (text: Text) => TranslatedString {
  const isLocal = (language: string): boolean => language.split('-')[0] === feed.language?.toLowerCase().split('-')[0];
  const wordings = [...new Set(settings.languages ?? [...BUILT_IN_LANGUAGES, ...Object.keys(settings.templates)])]
    .sort((a, b) => Number(isLocal(b)) - Number(isLocal(a)))
    .map((language) => new Wording(language, settings, feed.timeZone));
  return (text) => ({ translation: wordings.map((wording) => ({ text: text(wording), language: wording.language })) });
}
