import { it } from 'vitest';
import { createProgram } from '#apps/cli';
import { code, expectBlocks, listOf, table } from './markdown.js';

/** Fewer flags than this are repeated under each command that takes them. */
const WORTH_SHARING = 3;

const { commands } = createProgram();
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}.`;
const flagsTable = (rows) => table(['Flag', 'Meaning'], rows);

function rowOf({ flags, description, argChoices, defaultValue, envVar, mandatory }) {
  const notes = [
    argChoices && `The choices are ${listOf(argChoices.map(code))}.`,
    defaultValue !== undefined && `The default is ${code(defaultValue)}.`,
    mandatory && (envVar ? `Give this or ${code(envVar)}.` : 'It is required.'),
  ];
  return [code(flags), [sentence(description), ...notes.filter(Boolean)].join(' ')];
}

const takersOf = (option) =>
  commands.filter(({ options }) => options.some((other) => String(rowOf(other)) === String(rowOf(option))));
const namesOf = (some) => listOf(some.map((command) => code(command.name())));

/** By the commands that take them, the flags that several share. */
const shared = new Map();
for (const command of commands) {
  for (const option of command.options) {
    const takers = takersOf(option);
    if (takers.length > 1 && takers[0] === command) shared.set(namesOf(takers), [...(shared.get(namesOf(takers)) ?? []), option]);
  }
}
for (const [names, options] of shared) if (options.length < WORTH_SHARING) shared.delete(names);

function ownFlagsOf({ options }) {
  const own = options.filter((option) => !shared.has(namesOf(takersOf(option))));
  return flagsTable(own.map(rowOf));
}

it('the page of commands holds what --help says', () =>
  expectBlocks('docs/reference/command-line.md', {
    commands: table(
      ['Command', 'What it does'],
      commands.map((command) => [`[${code(command.name())}](#${command.name()})`, sentence(command.description())]),
    ),
    'shared flags': [...shared]
      .map(([names, options]) => `${names} take these:\n\n${flagsTable(options.map(rowOf))}`)
      .join('\n\n'),
    ...Object.fromEntries(commands.map((command) => [command.name(), ownFlagsOf(command)])),
  }));
