import { groupsOf } from '#collections';

export interface SourceOfBuses {
  readonly name: string;
  /** The GTFS feed whose ids it uses; any, where not given. */
  readonly feed?: string;
}

/** One of the agency's vehicles, as one source knows it. */
export interface Identity {
  /** Unique in the network, where two operators may both have a bus 101. */
  readonly key: string;
  readonly id: string;
  readonly label?: string;
}

export function identityOf({ name }: SourceOfBuses, id: string, label: string | undefined): Identity {
  return { key: `${name}/${id}`, id, label };
}

/** Gives each vehicle its fleet number: the label, unless its source uses that for a destination or a line. */
export function fleetNumbers(bySource: readonly (readonly Identity[])[]): (vehicle: Identity) => string {
  const alike = bySource.flatMap((vehicles) => groupsOf(vehicles, ({ label }) => label));
  const sharing = new Set(
    alike.filter((some) => some.some(({ key }) => key !== some[0].key)).flatMap((some) => some.map(({ key }) => key)),
  );
  return ({ key, id, label = '' }) => (/^(?=.*\d)\S{1,12}$/.test(label) && !sharing.has(key) ? label : id);
}
