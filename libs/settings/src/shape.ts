import { z } from 'zod';
import { settingsSchema } from './settings.js';

export type SettingPath = readonly PropertyKey[];

/** What a setting may hold, as JSON Schema: the alternatives of a union are spread into a list. */
type Shapes = readonly z.core.JSONSchema.JSONSchema[];

function alternatives(shape: unknown): Shapes {
  if (typeof shape !== 'object' || shape === null) return [];
  const schema = shape as Shapes[number];
  const options = schema.anyOf ?? schema.oneOf;
  return options ? options.flatMap(alternatives) : [schema];
}

let root: Shapes | undefined;

function shapesAt(path: SettingPath): Shapes {
  root ??= [z.toJSONSchema(settingsSchema, { io: 'input', unrepresentable: 'any' })];
  const within = (shape: Shapes[number], step: PropertyKey): unknown =>
    typeof step === 'number' ? shape.items : (shape.properties?.[String(step)] ?? shape.additionalProperties);
  return path.reduce((shapes: Shapes, step) => shapes.flatMap((shape) => alternatives(within(shape, step))), root);
}

export function namesAt(path: SettingPath): string[] {
  return shapesAt(path).flatMap(({ properties, propertyNames }) => [
    ...Object.keys(properties ?? {}),
    ...(alternatives(propertyNames)[0]?.enum ?? []).map(String),
  ]);
}

export function allows(path: SettingPath, ...types: string[]): boolean {
  return shapesAt(path).some(({ type }) => types.includes(String(type)));
}

export function hasFormat(path: SettingPath, format: 'path' | 'password'): boolean {
  return shapesAt(path).some((shape) => shape.format === format);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Copies settings, passing each single value through `change`. */
export function mapValues(
  value: unknown,
  change: (leaf: unknown, path: SettingPath) => unknown,
  path: SettingPath = [],
): unknown {
  if (Array.isArray(value)) return value.map((item, index) => mapValues(item, change, [...path, index]));
  if (!isRecord(value)) return change(value, path);
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, mapValues(item, change, [...path, name])]));
}

export function valueAt(value: unknown, path: SettingPath): unknown {
  return path.reduce((parent, step) => (parent as Record<PropertyKey, unknown> | undefined)?.[step], value);
}

/** As `networks[0].planning.method`. */
export function formatPath(path: SettingPath): string {
  return path.map((step, index) => (typeof step === 'number' ? `[${step}]` : `${index > 0 ? '.' : ''}${String(step)}`)).join('');
}
