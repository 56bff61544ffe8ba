export type { FeedEntity, RiderAlert, StopTimeUpdate, TranslatedString, TripDescriptor, TripUpdate } from './entities.js';
export { entityAsJson, headerAsJson, joinJsonEntities } from './json.js';
export { encodeEntity, encodeHeader } from './protobuf.js';
export { splitFeed, type ForeignFeed, type ForeignUpdate } from './foreign-feed.js';
