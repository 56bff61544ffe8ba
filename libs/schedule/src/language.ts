import type { Feed } from './model.js';

/** A feed's language without its region. Feeds write `de`, `DE`, `de_CH` and `deu`. The tags `mul` and `und` name no language. */
export function languageOf({ language = '' }: Feed): string | undefined {
  try {
    const [parent] = Intl.getCanonicalLocales(language.trim().replaceAll('_', '-'))[0].split('-');
    return ['mul', 'und'].includes(parent) ? undefined : parent;
  } catch {
    return undefined;
  }
}
