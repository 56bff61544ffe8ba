import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect } from 'vitest';
import { projectRoot } from '#testing/shared';

export const code = (text) => `\`${text}\``;
export const listOf = (items) => new Intl.ListFormat('en-GB').format(items);
export const textOf = (page) => readFileSync(join(projectRoot, page), 'utf8');

export function table(head: string[], rows: string[][]) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [head, head.map(() => '-'), ...rows].map(line).join('\n');
}

const BLOCK = /(<!-- generated: (.+?) -->).*?(<!-- end -->)/gs;

export const blocksOf = (page) => Object.fromEntries([...textOf(page).matchAll(BLOCK)].map(([text, , name]) => [name, text]));

/** The page with these texts in its marked blocks. */
export async function filled(page: string, blocks: Record<string, string>) {
  const filepath = join(projectRoot, page);
  const text = textOf(page).replace(BLOCK, (_, start, name, end) => `${start}\n\n${blocks[name]}\n\n${end}`);
  return format(text, { ...(await resolveConfig(filepath)), filepath });
}

/** Vitest's `--update` writes the blocks instead. */
export async function expectBlocks(page: string, blocks: Record<string, string>) {
  expect(Object.keys(blocksOf(page)).sort()).toEqual(Object.keys(blocks).sort());
  await expect(await filled(page, blocks)).toMatchFileSnapshot(join(projectRoot, page));
}
