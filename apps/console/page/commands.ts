import type { Action, Command } from '#events';
import { ApiError, networkPath, request } from './api.js';
import { badge, button, byId, element, fill } from './dom.js';
import { filledSlots, state, update, watch } from './state.js';

const SENT_NOTICE_MS = 4000;

/** The commands of this page that no service has refused so far. */
const sent = new Set<string>();
let noticeTimer: ReturnType<typeof setTimeout> | undefined;

function clearNotice(): void {
  clearTimeout(noticeTimer);
  fill(byId('notice'), []);
}

/** Fails with a sentence for the controller. The services answer later, on the timeline. */
export async function post(networkId: string, action: Action): Promise<Command> {
  const response = await request(`${networkPath(networkId)}/commands`, { body: action }).catch((error: unknown) => {
    throw error instanceof ApiError ? error : new Error('The console did not answer. Look at the timeline before you try again.');
  });
  const command = (await response.json()) as Command;
  sent.add(command.id);
  return command;
}

/** Posts a command, and says so for a moment. */
export async function send(networkId: string, action: Action): Promise<Command> {
  const command = await post(networkId, action);
  clearNotice();
  fill(byId('notice'), element('p', {}, 'Command sent.'));
  noticeTimer = setTimeout(clearNotice, SENT_NOTICE_MS);
  return command;
}

/** It stays on the screen until it is dismissed. */
export function showFailure({ message }: { message: string }): void {
  clearNotice();
  fill(byId('notice'), [element('p', {}, badge('bad', 'Not done'), ' ', message), button('Dismiss', clearNotice)]);
}

function showRefusals(): void {
  watch(
    () => [state.timeline, sent.size],
    () => {
      const refusal = state.timeline.find(
        ({ kind, commandId }) => kind === 'command-refused' && commandId && sent.delete(commandId),
      );
      if (!refusal) return;
      showFailure(refusal);
    },
  );
}

/** Turns to a preview only once it is this page's, so that an older one is never taken for the answer. */
function showOwnPreview(): void {
  watch(
    () => [state.awaitedPreview, state.network?.preview?.commandId],
    () => {
      const { awaitedPreview, network } = state;
      if (awaitedPreview && awaitedPreview === network?.preview?.commandId)
        update({ wanted: 'preview', awaitedPreview: undefined });
    },
  );
}

/** A choice of plan lapses when what is on offer changes. */
function forgetChoice(): void {
  watch(
    () => [filledSlots(state.network).join()],
    () => {
      if (state.wanted && !filledSlots(state.network).includes(state.wanted)) update({ wanted: undefined });
    },
  );
}

export function showAnswers(): void {
  showRefusals();
  showOwnPreview();
  forgetChoice();
}
