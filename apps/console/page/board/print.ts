import type { PlanView } from '../../src/views.js';
import { planPath, request } from '../api.js';
import { showFailure } from '../commands.js';

/** A plain link could not send the token. The tab is opened first, since browsers allow that only during the click. */
export function openPrintedOrders(plan: PlanView, bus?: string): void {
  const tab = open();
  if (!tab) return showFailure(new Error('The browser blocked the new tab. Allow pop-ups for this page.'));
  request(`${planPath(plan)}/orders.html${bus === undefined ? '' : `?bus=${encodeURIComponent(bus)}`}`)
    .then(async (response) => tab.location.replace(URL.createObjectURL(await response.blob())))
    .catch((error: Error) => {
      tab.close();
      showFailure(error);
    });
}
