import type { Names } from '#dispatch';
import type { Plan } from '#events';
import type { NetworkSettings } from '#settings';
import type { EpochSeconds } from '#time';
import type { PlanRequest, PlanResult } from './model.js';

export interface ThreadSetup {
  readonly settings: NetworkSettings;
  readonly cacheDir?: string;
}

export interface Loaded {
  readonly fingerprint: string;
  readonly names: Names;
}

export type Job =
  | { readonly type: 'load' }
  | { readonly type: 'close' }
  | { readonly type: 'prepare'; readonly now: EpochSeconds }
  | { readonly type: 'withdraw'; readonly plan: Plan; readonly now: EpochSeconds }
  /** The search blocks its thread, so it is cancelled through shared memory: `cancelled[0]` turns 1. */
  | { readonly type: 'plan'; readonly request: PlanRequest; readonly cancelled: Int32Array; readonly wantsFirst: boolean };

export type Reply =
  | { readonly type: 'first'; readonly plan: Plan }
  | { readonly type: 'done'; readonly value: Plan | PlanResult | Loaded | undefined }
  | { readonly type: 'failed'; readonly name: string; readonly message: string; readonly stack?: string };
