import type { Overview, Session } from '../src/views.js';
import { get, isUnauthorised, keepToken } from './api.js';
import { showAnswers } from './commands.js';
import { signIn } from './dialogs/sign-in.js';
import { pause, startLiveUpdates } from './live.js';
import { showMap } from './map/map-view.js';
import { showPanels } from './panels/index.js';
import { update } from './state.js';

/** A wall display has no keyboard, so its address may end in #token=… A browser sends that part to no server. */
function takeTokenFromAddress(): void {
  const fragment = new URLSearchParams(location.hash.slice(1));
  const token = fragment.get('token');
  if (token === null) return;
  keepToken(token);
  fragment.delete('token');
  history.replaceState(null, '', `#${[...fragment.keys()].at(0) ?? ''}`);
}

async function connect(): Promise<{ session: Session; overview: Overview }> {
  for (;;) {
    try {
      return { session: await get<Session>('session'), overview: await get<Overview>('overview') };
    } catch (error) {
      if (isUnauthorised(error)) await signIn();
      else {
        update({ connection: 'lost' });
        await pause();
      }
    }
  }
}

takeTokenFromAddress();
showPanels();
showAnswers();
const { session, overview } = await connect();
update({ session, overview });
startLiveUpdates(overview);
await showMap(session.baseMap);
