export type { FeedEntity, RiderAlert, StopTimeUpdate, TranslatedString, TripDescriptor, TripUpdate } from './entities.js';
export { entityAsJson, headerAsJson, joinJsonEntities } from './json.js';
export { isOwnEntity } from './own.js';
export { encodeEntity, encodeHeader } from './protobuf.js';
export { rewriteUpdate } from './rewrite.js';
