import { decodeText, InputError, MEGABYTE, readBytes } from '#files';
import type { AlertSettings } from './alerts.js';
import { languageSchema, type Language } from './language.js';

export type WithLanguages<Settings> = Settings & { readonly words?: Readonly<Record<string, Language>> };

/** Adds the words of the files that `alerts.languages` names. Throws an InputError for one that cannot be used. */
export async function withLanguages<Settings extends Pick<AlertSettings, 'languages'>>(
  settings: Settings,
): Promise<WithLanguages<Settings>> {
  const words = await Promise.all(
    Object.entries(settings.languages).map(async ([code, path]) => [code, await readLanguage(path)] as const),
  );
  return words.length > 0 ? { ...settings, words: Object.fromEntries(words) } : settings;
}

async function readLanguage(path: string): Promise<Language> {
  const { isNode, LineCounter, parseDocument } = await import('yaml');
  const text = decodeText(await readBytes(path, { maxBytes: MEGABYTE }))
    .replace(/\r\n?/g, '\n')
    .replaceAll('\u00a0', ' ');
  const lines = new LineCounter();
  // Every value is text: "no" and "on" are words here.
  const document = parseDocument(text, { schema: 'failsafe', lineCounter: lines, prettyErrors: false });
  const fail = (offset: number, cause: string): InputError => new InputError(`${path}:${lines.linePos(offset).line}: ${cause}`);
  const [fault] = document.errors;
  if (fault) throw fail(fault.pos[0], `not valid YAML or JSON: ${fault.message}`);
  let content: unknown;
  try {
    content = document.toJS();
  } catch {
    throw new InputError(`${path}: not valid YAML. Put quotes round a value that starts with "*".`);
  }
  const { data, error } = languageSchema.safeParse(content);
  if (data) return data;
  const [issue] = error.issues;
  const place = issue.code === 'unrecognized_keys' ? [issue.keys[0]] : issue.path;
  const node: unknown = document.getIn(place, true);
  const cause =
    issue.code === 'unrecognized_keys' ? 'words have no such meaning' : place.length > 0 ? issue.message : 'it lists no words';
  throw fail(
    (isNode(node) && node.range?.[0]) || 0,
    `${place.join('.') || 'the file'}: ${cause}. docs/reference/alerts.md#the-text describes the file.`,
  );
}
