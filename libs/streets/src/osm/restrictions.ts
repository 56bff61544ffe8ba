import type { OsmRelation } from './elements.js';

/** A turn restriction that binds buses, by the ids of its ways and node. */
export interface Restriction {
  /** `only` forbids every other way on. */
  readonly kind: 'no' | 'only';
  readonly from: readonly number[];
  readonly viaNode?: number;
  readonly viaWays: readonly number[];
  readonly to: readonly number[];
}

export function busRestrictionOf({ tags, members }: OsmRelation): Restriction | undefined {
  if (!/^restriction(?::bus|:psv)?$/.test(tags.get('type') ?? '')) return undefined;
  const isExempt = tags
    .get('except')
    ?.split(/[;,]/)
    .some((mode) => ['bus', 'psv'].includes(mode.trim()));
  const general = isExempt ? undefined : (tags.get('restriction:motor_vehicle') ?? tags.get('restriction'));
  const rule = tags.get('restriction:bus') ?? tags.get('restriction:psv') ?? general;
  const kind = rule?.split('_')[0];
  if ((kind !== 'no' && kind !== 'only') || rule?.endsWith('_on_red')) return undefined;

  const ids = (role: string, type: string): number[] =>
    members.filter((each) => each.role === role && each.type === type).map(({ id }) => id);
  return { kind, from: ids('from', 'way'), viaNode: ids('via', 'node').at(0), viaWays: ids('via', 'way'), to: ids('to', 'way') };
}
