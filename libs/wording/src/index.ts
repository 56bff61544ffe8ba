/** "1 bus", "1,200 buses". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/** To two significant figures, and whole: as much as an estimate can claim. */
export function roughly(value: number): number {
  return Math.round(Number(value.toPrecision(2)));
}

/** "A, B and C", or "A, B and 7 more". */
export function listed(names: readonly string[], most = 6): string {
  const shown = names.length > most ? [...names.slice(0, most - 1), `${names.length - most + 1} more`] : names;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown[shown.length - 1]}`;
}

/** With one decimal below 10%. */
export function percent(share: number): string {
  return `${Math.abs(share) < 0.0995 ? (100 * share).toFixed(1) : Math.round(100 * share)}%`;
}

export function blockName(block: string): string {
  const [, spare] = /^spare-(\d+)$/.exec(block) ?? [];
  return spare ? `Spare bus ${spare}` : `Block ${block.replace(/^inferred-(.*)-(\d+)$/, '$1/$2')}`;
}

/** On the radio a bus goes by its fleet number, where that is known. */
export function busName({ bus, vehicle }: { bus: string; vehicle?: string }): string {
  return vehicle === undefined ? blockName(bus) : `Bus ${vehicle}`;
}

/** A name as it stands in the middle of a sentence. */
export function inSentence(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/** Why a withdrawn plan still has new orders open, if it has, and what a dispatcher can do about them. */
export function leftoverAdvice(open: readonly { kind: string }[], plan?: { stage: string } | null): string | undefined {
  if (plan?.stage !== 'withdrawn' || !open.some(({ kind }) => kind === 'new')) return undefined;
  return (
    'The plan is withdrawn, but riders still see the last trips of the drivers who never answered. ' +
    'Call each of them, or mark the order as refused to take its trips out of the feed.'
  );
}
