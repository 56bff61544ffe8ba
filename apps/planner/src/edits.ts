import { isDeepStrictEqual } from 'node:util';
import type { Command, Overrides } from '#events';
import { isNamed } from '#settings';
import { nextClosedTime } from './closures.js';
import { asSearched, type Proposals, type State } from './state.js';

/** Unlike a preview, an edit holds at once, so one that no search can take would stop all planning. */
function objectionTo({ inForce, proposals, names }: State, edit: Overrides, called: Command['names']): string | undefined {
  const { droppedMeasures = [], keptMeasures = [], protectedRoutes = [] } = edit;
  if (droppedMeasures.some((id) => keptMeasures.includes(id))) return 'A route cannot be both dropped and kept.';
  const plans = [inForce && asSearched(inForce), proposals.held?.plan, proposals.preview?.draft?.plan];
  const known = new Set([
    ...plans.flatMap((plan) => plan?.measures.map(({ id }) => id) ?? []),
    ...(proposals.overrides.droppedMeasures ?? []),
    ...(proposals.overrides.keptMeasures ?? []),
  ]);
  const measure = [...droppedMeasures, ...keptMeasures].find((id) => !known.has(id));
  if (measure !== undefined) return `The plan has no route "${called?.[measure] ?? measure}". Look at the present one.`;
  if (protectedRoutes.length === 0) return undefined;
  if (!names) return 'No line can be protected until the planner has loaded the network.';
  const routes = [...names.feeds].flatMap(([feed, { lines }]) => [...lines.keys()].map((id) => ({ feed, id })));
  const route = protectedRoutes.find((name) => !routes.some((each) => isNamed(each, name)));
  return route === undefined ? undefined : `No bus route has the id "${route}".`;
}

/** The proposals with an edit in force, or why it is refused. `called` has the console's names for the edit's ids. */
export function edited(state: State, edit: Overrides, called: Command['names']): Proposals | string {
  const { proposals, needs, now } = state;
  const objection = objectionTo(state, edit, called);
  if (objection) return objection;
  const overrides = { ...proposals.overrides, ...edit };
  // The later word on a measure counts.
  overrides.keptMeasures &&= overrides.keptMeasures.filter((id) => !edit.droppedMeasures?.includes(id));
  overrides.droppedMeasures &&= overrides.droppedMeasures.filter((id) => !edit.keptMeasures?.includes(id));
  if (isDeepStrictEqual(overrides, proposals.overrides)) return proposals;
  // Approving a plan that was made before the edit would undo it.
  return {
    ...proposals,
    overrides,
    held: undefined,
    preview: undefined,
    ready: undefined,
    orderedFrom: nextClosedTime(needs, now),
  };
}
