import { InputError } from '#files';
import { allows, formatPath, isRecord, namesAt, valueAt, type SettingPath } from './shape.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const PREFIX = 'STOPGAP_';

/** `extraBuses`, `EXTRA_BUSES` and `extra-buses` are one name. */
export const plainName = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** Reads text as the kind of value that a setting takes. Text that fits none stays text, for the schema to refuse. */
export function fromText(text: string, path: SettingPath): unknown {
  const trimmed = text.trim();
  if (allows(path, 'array', 'object') && /^[[{]/.test(trimmed)) {
    try {
      return JSON.parse(trimmed);
    } catch {
      return text;
    }
  }
  if (allows(path, 'number', 'integer') && /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(trimmed)) return Number(trimmed);
  if (allows(path, 'boolean') && /^(true|false|yes|no|on|off)$/i.test(trimmed)) return /^(true|yes|on)$/i.test(trimmed);
  return text;
}

function stepFor(word: string, path: SettingPath, settings: unknown): PropertyKey | undefined {
  if (!allows(path, 'array')) return namesAt(path).find((name) => plainName(name) === plainName(word));
  const items = (valueAt(settings, path) ?? []) as unknown[];
  if (!Array.isArray(items)) return undefined;
  const named = items.findIndex((item) => isRecord(item) && plainName(String(item.id ?? item.name)) === plainName(word));
  if (named >= 0) return named;
  return /^\d+$/.test(word) && Number(word) <= items.length ? Number(word) : undefined;
}

function pathOf(variable: string, settings: unknown): SettingPath {
  const path: PropertyKey[] = [];
  for (const word of variable.slice(PREFIX.length).split('__')) {
    const step = stepFor(word, path, settings);
    if (step === undefined) {
      const choices = allows(path, 'array')
        ? 'Name an item by its id or its number, from 0'
        : `It has ${namesAt(path).join(', ') || 'no parts'}`;
      throw new InputError(`${variable}: ${formatPath(path) || 'the settings file'} has no "${word}". ${choices}.`);
    }
    path.push(step);
  }
  return path;
}

function setAt(settings: unknown, path: SettingPath, value: unknown): void {
  let parent = settings as Record<PropertyKey, unknown>;
  path.slice(0, -1).forEach((step, index) => {
    if (typeof parent[step] !== 'object' || parent[step] === null) parent[step] = typeof path[index + 1] === 'number' ? [] : {};
    parent = parent[step] as Record<PropertyKey, unknown>;
  });
  parent[path[path.length - 1]] = value;
}

/**
 * Applies variables such as STOPGAP_KAFKA__BROKERS, and gives the variable behind each setting that it changed. Only a name that
 * has `__` or is a top-level setting counts, so that tokens and the variables that Kubernetes adds for services are left alone.
 */
export function applyOverrides(settings: Record<string, unknown>, environment: Environment): Map<string, string> {
  const topLevel = namesAt([]).map(plainName);
  const variables = new Map<string, string>();
  for (const [variable, text] of Object.entries(environment).sort(([a], [b]) => (a < b ? -1 : 1))) {
    const isOverride =
      variable.includes('__') || (topLevel.includes(plainName(variable.slice(PREFIX.length))) && variable !== 'STOPGAP_VERSION');
    if (!variable.startsWith(PREFIX) || !isOverride || !text) continue;
    const path = pathOf(variable, settings);
    const value = fromText(text, path);
    const isList = typeof value === 'string' && allows(path, 'array');
    setAt(settings, path, isList ? value.split(',').map((item, index) => fromText(item.trim(), [...path, index])) : value);
    variables.set(formatPath(path), variable);
  }
  return variables;
}
