import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { projectRoot } from '#testing/shared';

/** Points, times, maps, hashes, words, input errors and the formats of events: any part listed after them may use these. */
const BASICS = ['geo', 'time', 'collections', 'digest', 'wording', 'files', 'events'];

/** What else each part may import. A part names only parts above it, so there is no cycle. */
const ALLOWED = {
  geo: '',
  time: '',
  collections: '',
  digest: '',
  wording: '',
  files: '',
  events: '',
  settings: '',
  paper: '',
  schedule: '',
  streets: '',
  realtime: '',
  messaging: 'settings',
  places: 'schedule',
  accessibility: 'schedule',
  demand: 'schedule places accessibility',
  inputs: 'settings schedule places streets demand realtime',
  outages: 'settings schedule realtime',
  'running-times': 'settings schedule streets',
  // The checker must not lean on what it checks.
  checker: 'settings schedule running-times',
  blocking: 'schedule streets running-times',
  dispatch: 'settings schedule',
  town: 'settings schedule places realtime blocking',
  'live-buses': 'schedule realtime',
  optimiser: 'settings schedule places accessibility demand paper running-times blocking',
  planning:
    'settings schedule places inputs accessibility demand outages paper running-times checker blocking dispatch optimiser',
  publishing: 'settings schedule dispatch realtime outages',
  scoring: 'schedule places realtime accessibility demand outages publishing',
  study: 'schedule places inputs outages',
  stopgap: 'settings schedule inputs realtime outages planning publishing study running-times scoring',
  service: 'settings messaging inputs',
  system: 'settings messaging service',
  serve: 'settings system',
  'apps/ingest': 'settings service serve realtime',
  'apps/detector': 'settings service serve schedule inputs realtime outages live-buses publishing',
  'apps/planner': 'settings service serve dispatch outages planning',
  'apps/publisher': 'settings service serve dispatch schedule inputs realtime outages publishing',
  'apps/console': 'settings service serve dispatch schedule inputs outages publishing',
  'apps/cli': `settings system serve dispatch schedule accessibility demand inputs realtime outages planning publishing town stopgap
    apps/ingest apps/detector apps/planner apps/publisher apps/console`,
};

/** The build copies these into dist, so an install need not bring them. */
const CARRIED = ['gtfs-realtime-bindings'];

const PURE = [
  'geo',
  'collections',
  'digest',
  'wording',
  'events',
  'paper',
  'outages',
  'accessibility',
  'running-times',
  'checker',
  'blocking',
  'dispatch',
  'live-buses',
  'optimiser',
  'study',
];
const PURE_BUILT_INS = ['node:crypto', 'node:util'];
/** The engine loads its own kernel and starts its own threads. */
const ENGINE_BUILT_INS = ['node:fs', 'node:os', 'node:worker_threads'];
/** The functions by which other libraries reach the disk or the network. */
const READERS = /^(readBytes|readAlerts|readSettings|listFolder|isFolder|openFeeds|inputsStamp|load(Timetable|Network\w*))$/;

const manifest = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
const folderOf = (part) => (part.startsWith('apps/') ? part : `libs/${part}`);
const partOf = (file) => /^(?:libs\/([^/]+)|(apps\/[^/]+))\//.exec(file)?.slice(1).find(Boolean);
const isBuiltIn = (target) => target.startsWith('node:');
const isPackage = (target) => !/^[.#]/.test(target) && !isBuiltIn(target);

/** Every static import, re-export and `import()` of a file. */
function importsOf(file) {
  const source = ts.createSourceFile(file, readFileSync(join(projectRoot, file), 'utf8'), ts.ScriptTarget.Latest);
  const found = [];
  const visit = (node) => {
    const isDynamic = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
    const specifier = isDynamic ? node.arguments[0] : node.moduleSpecifier;
    if (specifier && ts.isStringLiteral(specifier)) {
      const names =
        node.importClause?.namedBindings?.elements?.map((element) => (element.propertyName ?? element.name).text) ?? [];
      found.push({ file, part: partOf(file), target: specifier.text, names, isType: !!(node.importClause ?? node).isTypeOnly });
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return found;
}

const files = ['libs', 'apps', 'test']
  .flatMap((top) =>
    readdirSync(join(projectRoot, top), { recursive: true }).map((path) => `${top}/${path.replaceAll('\\', '/')}`),
  )
  .filter((file) => file.endsWith('.ts'));
const everyImport = files.flatMap(importsOf);
const productImports = everyImport.filter(({ file }) => /^(libs|apps)\/[^/]+\/(src|page)\//.test(file));
const offenders = (imports, breaksRule) => imports.filter(breaksRule).map(({ file, target }) => `${file} imports ${target}`);

describe('the table of allowed imports', () => {
  const parts = Object.keys(ALLOWED);
  const allowedFor = (part) => [
    ...BASICS.filter((basic) => parts.indexOf(basic) < parts.indexOf(part)),
    ...(ALLOWED[part]?.match(/\S+/g) ?? []),
  ];

  it('lists every library and app, and no other', () => {
    expect(parts.map(folderOf).sort()).toEqual([...new Set(files.map(partOf))].filter(Boolean).map(folderOf).sort());
  });

  it('has no cycle', () => {
    for (const [position, part] of parts.entries())
      expect(parts.slice(0, position)).toEqual(expect.arrayContaining(allowedFor(part)));
  });

  it('is kept by every part', () => {
    const isForbidden = ({ part, target }) => target.startsWith('#') && !allowedFor(part).includes(target.slice(1));
    expect(offenders(productImports, isForbidden)).toEqual([]);
  });
});

describe('imports', () => {
  it('never reach past the entry point of another part', () => {
    const sharesFixtures = ({ file, target }) => /(^|\/)test\//.test(file) && target.includes('/test/');
    // The entry point of `stopgap` is the public one, and the benchmark times a step that is not public.
    const reachesIn = ({ file, part, target }) =>
      file !== 'test/bench/engine/subject.ts' &&
      target.startsWith('.') &&
      partOf(posix.join(posix.dirname(file), target)) !== part;
    expect(offenders(everyImport, (it) => reachesIn(it) && !sharesFixtures(it))).toEqual([]);
  });

  it('form no cycle among files, those of types included', () => {
    const local = productImports.filter(({ target }) => target.startsWith('.'));
    const edges = local.map(({ file, target }) => [file, posix.join(posix.dirname(file), target).replace(/\.js$/, '.ts')]);
    const [cycles, seen] = [[], new Set()];
    const visit = (file, path) => {
      if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
      if (seen.has(file)) return;
      seen.add(file);
      for (const [from, to] of edges) if (from === file) visit(to, [...path, file]);
    };
    for (const [file] of edges) visit(file, []);
    expect(cycles).toEqual([]);
  });

  it('of Nest are in service, system, serve and the apps alone', () => {
    const mayKnowNest = (part) => ['service', 'system', 'serve'].includes(part) || part.startsWith('apps/');
    expect(offenders(productImports, ({ part, target }) => target.startsWith('@nestjs/') && !mayKnowNest(part))).toEqual([]);
  });

  it('of the Kafka client are in messaging alone', () => {
    expect(offenders(productImports, ({ part, target }) => target.startsWith('kafkajs') && part !== 'messaging')).toEqual([]);
  });

  it('give the pure libraries no way to the disk or the network', () => {
    const allowedBuiltIns = (part) => [...PURE_BUILT_INS, ...(part === 'accessibility' ? ENGINE_BUILT_INS : [])];
    const doesIo = ({ part, target, names }) =>
      isBuiltIn(target) ? !allowedBuiltIns(part).includes(target) : names.some((name) => READERS.test(name));
    const pure = productImports.filter(({ part }) => PURE.includes(part));
    expect(offenders(pure, doesIo)).toEqual([]);
  });

  it('of packages name only what an install brings', () => {
    const packageOf = (target) => /^(@[^/]+\/)?[^/]+/.exec(target)[0];
    const runInNode = productImports.filter(({ file, isType }) => file.includes('/src/') && !isType);
    expect(
      offenders(
        runInNode,
        ({ target }) => isPackage(target) && !(packageOf(target) in manifest.dependencies) && !CARRIED.includes(target),
      ),
    ).toEqual([]);
  });
});
