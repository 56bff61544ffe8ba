import type { z } from 'zod';
import { InputError } from '#files';
import { plainName } from './environment.js';
import { formatPath, hasFormat, namesAt, valueAt, type SettingPath } from './shape.js';

const MOST_SHOWN = 10;

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a section of named settings',
  record: 'a section of named settings',
};

interface Problem {
  readonly path: SettingPath;
  readonly cause: string;
}

function unknownName(name: string, known: readonly string[]): string {
  const meant = known.find((each) => plainName(each) === plainName(name));
  if (meant) return `there is no such setting. Write it as ${meant}`;
  return known.length > 0 ? `there is no such setting. Here there are ${known.join(', ')}` : 'there is no such setting';
}

function expectation(issue: z.core.$ZodIssue): string | undefined {
  if (issue.code === 'invalid_type') return KINDS[issue.expected];
  if (issue.code === 'invalid_value') return issue.values.join(' or ');
  if (issue.code !== 'invalid_union' || issue.errors.length === 0) return undefined;
  const options = issue.errors.map(([first]) => (first.path.length === 0 ? expectation(first) : undefined));
  return options.every(Boolean) ? options.join(' or ') : undefined;
}

/** Besides passwords: a key that was put in place of its variable's name, and an address, any part of which may be a key. */
function mayBeSecret(path: SettingPath, value: unknown): boolean {
  const isNamedSo = path.some((name) => /^url$|FromEnv$/.test(String(name)));
  return isNamedSo || hasFormat(path, 'password') || /:\/\/.*[@?]/.test(JSON.stringify(value));
}

function problemsOf(issue: z.core.$ZodIssue, input: unknown, root: SettingPath, above: SettingPath = []): Problem[] {
  const path = [...above, ...issue.path];
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((name) => ({ path: [...path, name], cause: unknownName(name, namesAt([...root, ...path])) }));
  }
  const expected = expectation(issue);
  const closest =
    issue.code === 'invalid_union' && !expected
      ? issue.errors.find(([first]) => first.path.length > 0 || !expectation(first))
      : undefined;
  if (closest) return closest.flatMap((inner) => problemsOf(inner, input, root, path));

  const value = valueAt(input, path);
  if (value === undefined && expected) return [{ path, cause: `it is missing. Give ${expected}` }];
  const isShown = value !== undefined && typeof value !== 'object' && !mayBeSecret([...root, ...path], value);
  const found = isShown ? ` (found ${JSON.stringify(value).slice(0, 80)})` : '';
  return [{ path, cause: (expected ? `give ${expected}` : issue.message) + found }];
}

/**
 * Checks settings, or the part of them that lies at `root`, against its schema. Each line of the error starts with what
 * `placeOf` gives for the faulty setting: a file and line, a flag or a variable.
 */
export function checkSettings<Output>(
  schema: z.ZodType<Output>,
  input: unknown,
  placeOf: (path: SettingPath) => string,
  root: SettingPath = [],
): Output {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.flatMap((issue) => problemsOf(issue, input, root));
  const lines = problems
    .slice(0, MOST_SHOWN)
    .map(({ path, cause }) => `${placeOf(path)}: ${formatPath(path) || 'the settings'}: ${cause}`);
  if (problems.length > MOST_SHOWN) lines.push(`and ${problems.length - MOST_SHOWN} more`);
  throw new InputError(lines.join('\n'));
}
