import { columnKey, openTable, parseNumber, toCsv, type ListedFile } from '#files';

/** A row by column name. */
export type Fields = Readonly<Record<string, string | number | undefined>>;

/** How one table changes. */
export interface TableEdit {
  /** Columns that the edit writes; those that the table lacks are added. */
  readonly columns: readonly string[];
  /** Gives the rows to write in place of each row whose `column` holds one of the `values`. */
  readonly replace?: { readonly column: string; readonly values: Pick<ReadonlySet<string>, 'has'>; rows(row: Fields): Fields[] };
  /** Asked once the table has been read. */
  append?(): Iterable<Fields>;
}

const ROWS_PER_CHUNK = 2000;

/** The table as plain GTFS, however it was saved: UTF-8 text with commas. `write` resolves when there is room for more. */
export async function rewriteTable(
  file: ListedFile | undefined,
  edit: TableEdit | undefined,
  write: (text: string) => Promise<void>,
): Promise<void> {
  let lines: string[] = [];
  const flush = async (): Promise<void> => {
    const text = lines.join('');
    lines = [];
    if (text !== '') await write(text);
  };
  // The reader calls back without waiting, so it is held up at its source instead.
  async function* paced(): AsyncGenerator<Uint8Array> {
    for await (const chunk of file?.read() ?? []) {
      yield chunk;
      await flush();
    }
  }
  const table = await openTable(file?.label ?? '', paced());
  const original = table.header.map(
    (name) => edit?.columns.find((column) => columnKey(column) === columnKey(name)) ?? plainName(name),
  );
  while (original.at(-1) === '') original.pop();
  const columns = [...original, ...(edit?.columns.filter((column) => !original.includes(column)) ?? [])];
  const tidiers = original.map(tidierOf);
  const keyColumn = columns.indexOf(edit?.replace?.column ?? '');
  const lineOfFields = (fields: Fields): string => lineOf(columns.map((column) => String(fields[column] ?? '')));

  if (columns.length > 0) lines.push(lineOf(columns));
  await table.forEach((row) => {
    const cells = columns.map((_, column) => (column < original.length ? tidiers[column](row.text(column)) : ''));
    if (!edit?.replace?.values.has(cells[keyColumn])) return void lines.push(lineOf(cells));
    const fields = Object.fromEntries(columns.map((name, column) => [name, cells[column]]));
    lines.push(...edit.replace.rows(fields).map(lineOfFields));
  });
  for (const fields of edit?.append?.() ?? []) {
    if (lines.push(lineOfFields(fields)) >= ROWS_PER_CHUNK) await flush();
  }
  await flush();
}

function plainName(name: string): string {
  return name.toLowerCase().replaceAll(' ', '_');
}

/** Undoes what spreadsheets do to dates and decimals. */
function tidierOf(column: string): (text: string) => string {
  if (/(^|_)date$/.test(column)) {
    return (text) =>
      text.replace(/^(\d{4})[-/.](\d\d?)[-/.](\d\d?)\b.*/, (_, ...parts: string[]) =>
        parts
          .slice(0, 3)
          .map((part) => part.padStart(2, '0'))
          .join(''),
      );
  }
  if (/_(lat|lon|traveled)$/.test(column)) return (text) => (/^-?\d+,\d+$/.test(text) ? String(parseNumber(text, ',')) : text);
  return (text) => text;
}

/** Few of the millions of rows need quotes, and joining is many times quicker than the general writer. */
function lineOf(cells: readonly string[]): string {
  return cells.some((cell) => /[",\r\n]/.test(cell)) ? toCsv([cells], { verbatim: true }) : `${cells.join(',')}\r\n`;
}
