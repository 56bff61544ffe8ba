import type { AlertTemplateName, BUILT_IN_LANGUAGES } from '#settings';
import { de } from './de.js';
import { en } from './en.js';
import { es } from './es.js';
import { fr } from './fr.js';
import { it } from './it.js';
import { nl } from './nl.js';
import { pt, ptBR } from './pt.js';

type Texts = Record<AlertTemplateName, string>;

export const BUILT_IN_TEMPLATES: Record<(typeof BUILT_IN_LANGUAGES)[number], Texts> = { en, fr, de, es, it, pt, nl };

/** What a region words otherwise than its parent language. */
export const REGIONAL_TEMPLATES: Partial<Record<string, Partial<Texts>>> = { 'pt-BR': ptBR };
