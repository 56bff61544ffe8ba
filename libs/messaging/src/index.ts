export { decodeEvent, decodeInSteps, encodeEvent, MessageRejected } from './codec.js';
export { EmbeddedTransport } from './embedded/transport.js';
export type { Message } from './framing.js';
export { KafkaTransport } from './kafka/transport.js';
export { Log, type AppendOptions, type MessageSink, type NewMessage } from './log.js';
export { isBehind, serialOf, withSerial, type Serial } from './serial.js';
export { Interrupted, type Headers, type Member, type Reader } from './transport.js';
