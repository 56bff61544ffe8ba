export { decodeEvent, decodeInSteps, encodeEvent, MessageRejected } from './codec.js';
export { EmbeddedTransport } from './embedded/transport.js';
export type { Message } from './framing.js';
export { KafkaTransport } from './kafka/transport.js';
export { Log, type AppendOptions, type MessageSink } from './log.js';
export { Interrupted, type Headers, type Member, type Reader } from './transport.js';
