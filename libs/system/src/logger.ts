import type { LoggerService } from '@nestjs/common';
import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';
import type { Secrets } from '#service';

/** One JSON object a line. */
export function createLogger(level: string, secrets: Secrets, output: DestinationStream = destination({ sync: true })): Logger {
  const formatters = { level: (label: string) => ({ level: label }) };
  const hooks = { streamWrite: secrets.hide };
  return pino({ level, base: undefined, timestamp: stdTimeFunctions.isoTime, formatters, hooks }, output);
}

/** Nest's own start-up chatter is debug detail. */
export function asNestLogger(logger: Logger): LoggerService {
  const at =
    (level: 'debug' | 'warn' | 'error') =>
    (message: unknown): void =>
      message instanceof Error ? logger[level]({ err: message }, message.message) : logger[level](String(message));
  return { log: at('debug'), warn: at('warn'), error: at('error') };
}
