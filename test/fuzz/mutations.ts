import fc from 'fast-check';

/** Values that parsers trip over. */
export const awkwardText = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.constantFrom(
      '',
      ' ',
      '0',
      '1',
      '2',
      '-1',
      '1.5',
      '1,234',
      '1e308',
      '2147483648',
      '9'.repeat(30),
      'NaN',
      'null',
    ),
  },
  {
    weight: 2,
    arbitrary: fc.constantFrom(
      '"',
      '""',
      ',',
      ';',
      '\t',
      '\n',
      '\r',
      '\0',
      '\uFEFF',
      '\ud800',
      ':',
      '..',
      '/',
      '[',
      '{',
      '*a',
      '&a ',
      '${A}',
    ),
  },
  {
    weight: 2,
    arbitrary: fc.constantFrom('00:00:00', '719:59:59', '99999999', '00010101', '99991231', '20260229', '90', '-180'),
  },
  {
    weight: 1,
    arbitrary: fc.constantFrom('__proto__', 'constructor', 'toString', 'x'.repeat(20_000), ' '.repeat(20_000), '('.repeat(5000)),
  },
  { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 6 }) },
);

/** Where in a list a change falls. `fc.nat` alone favours the start. */
const place = fc.noBias(fc.nat(1_000_000));
const changes = <T>(change: fc.Arbitrary<T>) => fc.array(change, { minLength: 1, maxLength: 4 });

/** A good file with a few bytes overwritten, inserted, cut out or repeated, or with its end missing. */
export function damagedBytes(good: Uint8Array): fc.Arbitrary<Buffer> {
  const kind = fc.constantFrom('overwrite', 'overwrite', 'overwrite', 'insert', 'cut', 'repeat', 'truncate');
  const patch = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 2 }),
    fc.constantFrom([0], [1], [0x7f], [0xff, 0xff, 0xff, 0xff, 0x0f]),
  );
  return changes(fc.tuple(kind, place, patch, fc.nat(40))).map((edits) =>
    edits.reduce((bytes, [kind, position, patch, length]) => {
      const at = position % (bytes.length + 1);
      const middle =
        kind === 'overwrite' || kind === 'insert' ? Buffer.from(patch) : bytes.subarray(at, kind === 'repeat' ? at + length : at);
      const resume = { overwrite: at + patch.length, insert: at, cut: at + length, repeat: at, truncate: bytes.length }[kind];
      return Buffer.concat([bytes.subarray(0, at), middle, bytes.subarray(resume)]);
    }, Buffer.from(good)),
  );
}

/** Good text with a few of its words replaced, by awkward ones or by others of its own. */
export function rewordedText(good: string): fc.Arbitrary<string> {
  const parts = good.split(/([,;\r\n]+|: | +)/);
  return changes(fc.tuple(place, fc.oneof(awkwardText, fc.constantFrom(...parts)))).map((edits) => {
    const words = [...parts];
    for (const [position, word] of edits) words[(2 * position) % (words.length + (words.length % 2))] = word;
    return words.join('');
  });
}

export function damagedText(good: string | Uint8Array): fc.Arbitrary<Buffer> {
  const reworded = rewordedText(Buffer.from(good).toString()).map((text) => Buffer.from(text));
  return fc.oneof({ weight: 3, arbitrary: reworded }, { weight: 1, arbitrary: damagedBytes(Buffer.from(good)) });
}

/** Every [holder, key] in a JSON value. */
function slotsOf(holder: unknown): [Record<string, unknown>, string][] {
  if (typeof holder !== 'object' || holder === null) return [];
  return Object.entries(holder).flatMap(([key, value]) => [
    [holder, key] as ReturnType<typeof slotsOf>[number],
    ...slotsOf(value),
  ]);
}

/** Well-formed JSON in which a few values of a good document are missing, of another type, or out of range. */
export function reshapedJson(good: object): fc.Arbitrary<Buffer> {
  const own = slotsOf(good).map(([holder, key]) => holder[key]);
  const value = fc.oneof(
    awkwardText,
    fc.constantFrom(undefined, null, [], {}, [null], true, -1, 1e18, 1e308, 0.5),
    fc.constantFrom(...own),
    fc.jsonValue({ maxDepth: 2 }),
  );
  return changes(fc.tuple(place, value)).map((edits) => {
    const document = structuredClone(good);
    for (const [position, replacement] of edits) {
      const slots = slotsOf(document);
      const [holder, key] = slots[position % slots.length];
      holder[key] = structuredClone(replacement);
    }
    return Buffer.from(JSON.stringify(document));
  });
}
