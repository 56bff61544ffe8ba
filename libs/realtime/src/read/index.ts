export { decodeAlerts, readAlerts } from './decode.js';
export { UnreadableFeed, type Alert, type AlertFeed, type Selector, type TripSelector } from './model.js';
