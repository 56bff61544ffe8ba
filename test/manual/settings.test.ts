import { expect, it } from 'vitest';
import { z } from 'zod';
import { settingsSchema } from '#settings';
import { code, expectBlocks, listOf, table } from './markdown.js';

/** The page's tables. A setting goes to the one with the longest path above it. */
const SECTIONS = [
  ...['', 'inputs', 'alerts', 'alerts.profiles.NAME', 'updates', 'vehicles', 'planning', 'planning.bus', 'planning.limits']
    .concat('planning.search', 'publishing')
    .map((section) => `networks[].${section}`.replace(/\.$/, '')),
  ...['', 'kafka', 'console'],
];

const choicesOf = (schema) => schema.anyOf ?? [schema];

/** Every setting that holds a value, and every section that has a description. */
function settingsIn(schema, path = '', isRequired = false) {
  const inside = choicesOf(schema).flatMap(({ properties, required = [], items, additionalProperties: each, propertyNames }) => {
    if (items?.properties) return settingsIn(items, `${path}[]`);
    if (each?.properties && propertyNames) return settingsIn(each, `${path}.NAME`);
    return Object.entries(properties ?? {}).flatMap(([name, part]) =>
      settingsIn(part, path ? `${path}.${name}` : name, required.includes(name)),
    );
  });
  const isSection = inside.length > 0;
  return [...(schema.description || !isSection ? [{ path, schema, isSection, isRequired }] : []), ...inside];
}

function defaultOf({ schema: { default: value }, isRequired, isSection }) {
  if (isRequired) return 'required';
  if (value === undefined || value === '') return '';
  if (typeof value !== 'object') return code(value);
  return Array.isArray(value) && !isSection ? value.map(code).join(', ') : '';
}

function valuesOf(schema) {
  const values = choicesOf(schema).flatMap(({ type, enum: names, const: only, minimum, exclusiveMinimum, maximum }) => {
    if (names ?? only) return (names ?? [only]).map(code);
    if (!['number', 'integer'].includes(type)) return [];
    const least = minimum ?? exclusiveMinimum;
    if (!(maximum < Number.MAX_SAFE_INTEGER)) return schema.anyOf ? 'a number' : minimum > 0 ? `≥${minimum}` : [];
    return minimum === undefined ? `≤${maximum}` : `${least}–${maximum}`;
  });
  return values.join(', ');
}

const settings = settingsIn(z.toJSONSchema(settingsSchema, { io: 'input', unrepresentable: 'any' }));
const split = (path) => /^(?:(.*)\.)?([^.]+)$/.exec(path).slice(1);

/** The lists of sources share most of their fields, which are described where they first come. */
function firstLike({ path, schema }) {
  const isInList = (other) => split(other)[0]?.endsWith('[]');
  const isSame = (other) => split(other.path)[1] === split(path)[1] && JSON.stringify(other.schema) === JSON.stringify(schema);
  const first = isInList(path) && settings.find((other) => isInList(other.path) && isSame(other));
  return first && first.path !== path ? first : undefined;
}

function tableOf(section) {
  const sectionOf = ({ path }) =>
    SECTIONS.filter((other) => other === '' || path.startsWith(`${other}.`)).sort((a, b) => b.length - a.length)[0];
  const nameOf = (path) => code(section ? path.slice(section.length + 1) : path);
  const own = settings.filter((setting) => sectionOf(setting) === section);
  const rows = own
    .filter((setting) => !firstLike(setting))
    .map((setting) => [nameOf(setting.path), defaultOf(setting), valuesOf(setting.schema), setting.schema.description]);
  const repeats = own.filter(firstLike);
  if (repeats.length === 0) return table(['Setting', 'Default', 'Values', 'Meaning'], rows);
  const [list, earlier] = [repeats[0], firstLike(repeats[0])].map(({ path }) => split(path)[0]);
  const fields = listOf(repeats.map(({ path }) => code(split(path)[1])));
  const note = `Each takes ${fields}, as in ${code(earlier.replace('networks[].', ''))}.`;
  return table(['Setting', 'Default', 'Values', 'Meaning'], [...rows, [nameOf(list), '', '', note]]);
}

it('every setting has a description', () => {
  expect(settings.filter(({ schema }) => !schema.description).map(({ path }) => path)).toEqual([]);
});

it('the page of settings holds what their schemas say', () =>
  expectBlocks(
    'docs/reference/settings.md',
    Object.fromEntries(SECTIONS.map((section) => [section || 'the file', tableOf(section)])),
  ));
