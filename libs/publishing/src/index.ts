export type { EncodedEntity } from './encoded.js';
export { isStale, mergeUpdates, type AgencyUpdates } from './merge.js';
export { ordersCsv } from './orders/csv.js';
export { ordersPage } from './orders/page.js';
export { planFiles, type PlanFiles, type PlanFilesRequest } from './plan-files.js';
export { Publication, type Edition, type Rejection, type Situation } from './publication.js';
export { FeedRejected } from './rejection.js';
export { PROFILES, type Profile } from './trip-updates.js';
export { feedPaths, type FeedFormat } from './urls.js';
