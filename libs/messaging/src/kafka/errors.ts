import { InputError } from '#files';

interface KafkaError extends Error {
  readonly type?: string;
  readonly errors?: readonly KafkaError[];
}

/** kafkajs wraps an error once for each retry loop that it passes through. */
export function rootCause(error: unknown): KafkaError {
  const { cause, errors } = error as KafkaError;
  const inner = errors?.[0] ?? cause;
  return inner instanceof Error ? rootCause(inner) : (error as KafkaError);
}

function isRefusedLogin({ name, type = '', message }: KafkaError): boolean {
  const isCutOff = /closed connection|connection error|not connected|timed out|timeout/i.test(message);
  return (name === 'KafkaJSSASLAuthenticationError' && !isCutOff) || type.includes('SASL');
}

function isBadCertificate({ message }: KafkaError): boolean {
  return /certificate|bad decrypt|PEM routines/i.test(message);
}

/** A password or a certificate was refused, by either side. */
export function isRefusedEntry(error: unknown): boolean {
  const cause = rootCause(error);
  return isRefusedLogin(cause) || isBadCertificate(cause);
}

export function isRefusedRight(error: unknown): boolean {
  return rootCause(error).type?.includes('AUTHORIZATION') ?? false;
}

/** What the operator must change, for a fault that waiting will not mend. */
function remedyFor(error: KafkaError): string | undefined {
  const { type = '' } = error;
  if (isRefusedLogin(error)) return 'Check kafka.sasl in the settings';
  if (isBadCertificate(error)) return 'Check kafka.tls in the settings';
  if (isRefusedRight(error)) return 'Allow this user the topics and groups that start with kafka.prefix';
  if (type.endsWith('TOO_LARGE')) return "Set kafka.maxMessageBytes to the broker's message.max.bytes, or less";
  if (type === 'INVALID_SESSION_TIMEOUT')
    return "Set kafka.sessionSeconds within the broker's group.min.session.timeout.ms and its maximum";
  if (type === 'INCONSISTENT_GROUP_PROTOCOL') return 'Another program uses this consumer group. Set another kafka.prefix';
  return undefined;
}

/** Whether the same call may work later, as after a broker's restart. */
export function isTransient(error: unknown): boolean {
  const cause = rootCause(error);
  if (remedyFor(cause) || cause.name === 'KafkaJSNotImplemented' || /^(INVALID|UNSUPPORTED)_/.test(cause.type ?? ''))
    return false;
  return cause.name.startsWith('KafkaJS');
}

export function explained(error: unknown): Error {
  const cause = rootCause(error);
  const remedy = remedyFor(cause);
  return remedy ? new InputError(`Kafka cannot be used: ${cause.message.replace(/\.$/, '')}. ${remedy}.`) : (error as Error);
}
