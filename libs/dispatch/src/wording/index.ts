import type { BUILT_IN_LANGUAGES } from '#settings';
import { de } from './de.js';
import { en } from './en.js';
import { es } from './es.js';
import { fr } from './fr.js';
import { it } from './it.js';
import type { Wording } from './model.js';
import { nl } from './nl.js';
import { pt } from './pt.js';

export type { PageWording, Wording } from './model.js';
export type Language = (typeof BUILT_IN_LANGUAGES)[number];

export const WORDINGS: Record<Language, Wording> = { en, fr, de, es, it, pt, nl };

export function isWorded(language: string | undefined): language is Language {
  return language !== undefined && Object.hasOwn(WORDINGS, language);
}
