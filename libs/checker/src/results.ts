import { counted, listed, percent, roughly } from '#wording';
import type { Check, Results } from './submission.js';

/** Some riders miss a popular bus under any plan. The buses cannot carry the crowd once this share of those affected do. */
const CROWDED_SHARE = 0.1;

export const ridersFindRoom: Check<Results> = ({ limits, leftBehind, leftBehindPerHour, ridersAffected, closedLines = [] }) => {
  if (!limits.requireCapacity || leftBehindPerHour < 1 || leftBehind <= CROWDED_SHARE * ridersAffected) return [];
  const riders = counted(roughly(leftBehindPerHour), 'rider finds', 'riders find');
  const lines = closedLines.length > 0 ? ` from ${closedLines.length > 1 ? 'lines' : 'line'} ${listed(closedLines)}` : '';
  const message = `The buses cannot carry the crowd${lines}: about ${riders} no room in each hour, and must wait or go another way.`;
  return [{ limit: 'capacity', shortfall: Math.round(leftBehindPerHour), message }];
};

export const noTileIsMuchWorseOff: Check<Results> = ({ limits: { worstTileLoss }, worstTileChange }) => {
  const message = `The worst tile ends ${percent(-worstTileChange)} below doing nothing; the limit is ${percent(worstTileLoss)}.`;
  return -worstTileChange > worstTileLoss + 1e-9
    ? [{ limit: 'tile-loss', shortfall: -worstTileChange - worstTileLoss, message }]
    : [];
};
