import { isUtf8 } from 'node:buffer';
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { decodeText, InputError, readBytes } from '#files';
import { applyOverrides, type Environment } from './environment.js';
import { checkSettings } from './problems.js';
import { settingsSchema, type Settings } from './settings.js';
import { formatPath, hasFormat, mapValues, type SettingPath } from './shape.js';

const MAX_BYTES = 1024 * 1024;

/** A file that is not Unicode is read as Western European, where accents come singly. Runs of them are another alphabet. */
async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path, { maxBytes: MAX_BYTES });
  const text = decodeText(bytes);
  const isUnicode = isUtf8(bytes) || bytes.includes(0);
  const garbled = isUnicode ? -1 : text.split('\n').findIndex((line) => /^[^#]*\P{ASCII}{3}/u.test(line));
  if (garbled < 0) return text;
  throw new InputError(`${path}:${garbled + 1}: this line is in a code page that cannot be told. Save the file as UTF-8.`);
}

function resolvePath(value: string, folder: string): string {
  if (/^[a-z][a-z\d+.-]+:\/\//i.test(value)) return value;
  return resolve(folder, value.replace(/^~(?=\/|$)/, homedir()));
}

/** Reads a YAML or JSON settings file, applies the environment's overrides, checks the result and makes its paths absolute. */
export async function readSettings(path: string, environment: Environment = process.env): Promise<Settings> {
  // Most commands read no settings file, and start sooner without the YAML parser.
  const { SettingsFile } = await import('./settings-file.js');
  const file = new SettingsFile(path, await readText(path), environment);
  const content = file.content();
  const variables = applyOverrides(content, environment);
  const variableOf = (setting: SettingPath): string | undefined =>
    setting.map((_, index) => variables.get(formatPath(setting.slice(0, index + 1)))).findLast(Boolean);

  const settings = checkSettings(settingsSchema, content, (setting) => variableOf(setting) ?? file.placeOf(setting));
  return mapValues(settings, (value, setting) => {
    if (typeof value !== 'string' || !hasFormat(setting, 'path')) return value;
    return resolvePath(value, variableOf(setting) ? '.' : dirname(path));
  }) as Settings;
}
