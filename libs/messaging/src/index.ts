export { decodeEvent, decodeInSteps, encodeEvent, MessageRejected } from './codec.js';
export { EmbeddedTransport } from './embedded/transport.js';
export type { Message } from './framing.js';
export { KafkaTransport } from './kafka/transport.js';
export { Log, type NewMessage } from './log.js';
export { compareSerials, isBehind, serialOf, withSerial, type Serial } from './serial.js';
export { Interrupted, slotOf, type Headers, type Member, type Reader, type StoredRecord } from './transport.js';
