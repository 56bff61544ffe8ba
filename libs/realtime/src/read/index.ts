export { decodeAlerts, readAlerts } from './decode.js';
export { EntityCache } from './entity-cache.js';
export { splitFeed, type ForeignFeed, type ForeignUpdate } from './foreign-feed.js';
export type { ForeignDetails, ForeignEntity, ForeignEvent, ForeignStop } from './foreign-feed.js';
export {
  UnreadableFeed,
  type Alert,
  type AlertFeed,
  type AlertPeriod,
  type CallUpdate,
  type Selector,
  type Translation,
  type TripSelector,
  type AgencyUpdate,
  type TripReport,
  type VehicleReport,
} from './model.js';
export { backoffSeconds } from './poll/backoff.js';
export { PollFailure, type Fetcher } from './poll/fetcher.js';
export { FileFetcher } from './poll/file-fetcher.js';
export { HttpFetcher } from './poll/http-fetcher.js';
