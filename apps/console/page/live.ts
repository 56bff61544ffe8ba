import type { Board, NetworkMap, Overview, TileView } from '../src/views.js';
import { ApiError, get, isUnauthorised, networkPath, planPath, request } from './api.js';
import { assessedPlan, shownPlan, shownSlot, state, update, watch, type State } from './state.js';

/** The server writes every two seconds. A cut cable raises no error, so silence has to count as one. */
const SILENCE_MS = 10_000;
const RETRY_MS = 2000;

export function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS));
}

/** Reads server-sent events with fetch, because EventSource cannot send a token in a header. */
async function readEvents(networkId: string, stop: AbortSignal): Promise<void> {
  const silence = new AbortController();
  let timer = setTimeout(() => silence.abort(), SILENCE_MS);
  const { body } = await request(`${networkPath(networkId)}/events`, { signal: AbortSignal.any([stop, silence.signal]) });
  const reader = body!.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = '';
  for (let chunk = await reader.read(); !chunk.done && !stop.aborted; chunk = await reader.read()) {
    clearTimeout(timer);
    timer = setTimeout(() => silence.abort(), SILENCE_MS);
    const events = (unfinished + chunk.value).split('\n\n');
    unfinished = events.pop() ?? '';
    for (const event of events) {
      const [, name, data] = /^event: (overview|network|orders|buses|timeline)\ndata: (.*)$/s.exec(event) ?? [];
      if (name) update({ connection: 'live', [name]: JSON.parse(data) as unknown });
    }
  }
}

async function follow(networkId: string, stop: AbortSignal): Promise<void> {
  while (!stop.aborted) {
    try {
      await readEvents(networkId, stop);
    } catch (error) {
      // The token or the network is gone from the settings, and the page has to start again.
      if (isUnauthorised(error) || (error instanceof ApiError && error.status === 404)) return location.reload();
    }
    if (!stop.aborted) update({ connection: 'lost' });
    await pause();
  }
}

/** Keeps a bulky part of the state fetched. `locate` gives its path, whose query changes with its content. */
function keepFetched<Answer>(locate: () => string | undefined, apply: (answer: Answer | undefined) => Partial<State>): void {
  const fetchUntilDone = async (path: string): Promise<void> => {
    while (locate() === path) {
      const answer = await get<Answer>(path).catch(() => undefined);
      if (locate() === path) update(apply(answer));
      if (answer !== undefined) return;
      await pause();
    }
  };
  watch(
    () => [locate()],
    () => {
      const path = locate();
      if (path === undefined) update(apply(undefined));
      else void fetchUntilDone(path);
    },
  );
}

function mapPath(): string | undefined {
  const { network } = state;
  return network && `${networkPath(network.id)}/map?revision=${network.mapRevision}`;
}

function tilesPath(): string | undefined {
  const plan = assessedPlan();
  return plan && `${planPath(plan)}/tiles?made=${plan.madeAt}`;
}

/** What a plan would change depends on which orders drivers have accepted. */
function proposedOrdersPath(): string | undefined {
  const plan = shownSlot() === 'plan' ? undefined : shownPlan();
  const answered = state.orders?.orders.filter(({ status }) => status !== 'open').length;
  return plan && `${planPath(plan)}/orders?made=${plan.madeAt}&after=${state.orders?.planId}&answered=${answered}`;
}

/** Follows the network that the address names after its `#`, or else the first. */
export function startLiveUpdates({ networks }: Overview): void {
  let following = new AbortController();
  const followChosen = (): void => {
    const { id } = networks.find((network) => `#${network.id}` === location.hash) ?? networks[0];
    following.abort();
    following = new AbortController();
    update({
      networkId: id,
      connection: 'connecting',
      network: undefined,
      orders: undefined,
      buses: [],
      timeline: [],
      wanted: undefined,
      selection: undefined,
    });
    void follow(id, following.signal);
  };
  addEventListener('hashchange', followChosen);
  followChosen();
  keepFetched<NetworkMap>(mapPath, (map) => ({ map }));
  keepFetched<Board>(proposedOrdersPath, (proposedOrders) => ({ proposedOrders }));
  keepFetched<TileView[]>(tilesPath, (tiles = []) => ({ tiles }));
}
