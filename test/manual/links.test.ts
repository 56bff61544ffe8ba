import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, it } from 'vitest';
import { projectRoot } from '#testing/shared';
import { textOf } from './markdown.js';

const filesIn = (folder) =>
  readdirSync(join(projectRoot, folder), { recursive: true }).map((path) => `${folder}/${path.replaceAll('\\', '/')}`);
const pages = ['README.md', ...filesIn('docs').filter((file) => file.endsWith('.md'))];
const proseOf = (page) => textOf(page).replace(/^```.*?^```/gms, '');

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const isDead = ({ target, anchor }) =>
  !existsSync(join(projectRoot, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
const describe = ({ file, target, anchor }) => `${file}: ${target}${anchor ? `#${anchor}` : ''}`;

const links = pages.flatMap((file) =>
  [...proseOf(file).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    file,
    target: path ? posix.join(posix.dirname(file), path) : file,
    anchor,
  })),
);

it('no link of the manual is dead', () => {
  expect(links.length).toBeGreaterThan(pages.length);
  expect(links.filter(isDead).map(describe)).toEqual([]);
});

it('the README leads to every page', () => {
  const listed = links.filter(({ file }) => file === 'README.md').map(({ target }) => target);
  expect(pages.filter((page) => page !== 'README.md' && !listed.includes(page))).toEqual([]);
});

it('every file that the manual names in the repository exists', () => {
  const named = pages.flatMap((file) =>
    [...proseOf(file).matchAll(/`((?:apps|libs|test|deploy)\/[a-z\d./-]+)`/g)].map(([, target]) => ({ file, target })),
  );
  expect(
    named
      .filter(({ target }) => !target.endsWith('.env'))
      .filter(isDead)
      .map(describe),
  ).toEqual([]);
});

it('every page that the code, its messages and the deployment files name exists', () => {
  const files = ['docker-compose.yml', ...['apps', 'libs', 'test', 'deploy', 'docs'].flatMap(filesIn)];
  const named = files
    .filter((file) => /\.(ts|mjs|ya?ml)$/.test(file))
    .flatMap((file) =>
      [...textOf(file).matchAll(/\b(docs\/[\w/-]+\.(?:md|yaml))(?:#([\w-]+))?/g)].map(([, target, anchor]) => ({
        file,
        target,
        anchor,
      })),
    );
  expect(named.filter(isDead).map(describe)).toEqual([]);
});
