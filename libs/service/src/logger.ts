import type { LoggerService } from '@nestjs/common';
import { destination, pino, stdTimeFunctions, type DestinationStream, type Logger } from 'pino';

export type Scrub = (text: string) => string;

const HIDDEN = '[hidden]';
const SECRET_NAME = /token|secret|passw|api_?key|credential|authorization/i;
/** Anything shorter would blank out ordinary words and numbers. */
const SHORTEST_SECRET = 6;

/** Hides the given secrets, the values of environment variables that are named like secrets, and credentials in URLs. */
export function createScrubber(secrets: readonly string[], environment: NodeJS.ProcessEnv = process.env): Scrub {
  const fromEnvironment = Object.entries(environment)
    .filter(([name]) => SECRET_NAME.test(name))
    .flatMap(([, value = '']) => [value, ...value.split(/[\s,]+/).map((entry) => entry.replace(/^[^:=]*[:=](?=[^=])/, ''))]);
  const hidden = [...secrets, ...fromEnvironment]
    .filter((secret) => secret.length >= SHORTEST_SECRET && !/^\d{1,9}$/.test(secret))
    .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)])
    .sort((a, b) => b.length - a.length);
  const distinct = [...new Set(hidden)];
  return (text) =>
    distinct
      .reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text)
      .replace(/(https?:\/\/)[^\s/"\\]+@/g, `$1${HIDDEN}@`)
      .replace(/(https?:\/\/[^\s?"\\]+\?)[^\s"\\]+/g, `$1${HIDDEN}`);
}

/** One JSON object a line. */
export function createLogger(level: string, scrub: Scrub, output: DestinationStream = destination({ sync: true })): Logger {
  return pino(
    {
      level,
      base: undefined,
      timestamp: stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      hooks: { streamWrite: scrub },
    },
    output,
  );
}

/** Nest's own start-up chatter is debug detail. */
export function asNestLogger(logger: Logger): LoggerService {
  const at =
    (level: 'debug' | 'warn' | 'error') =>
    (message: unknown): void =>
      message instanceof Error ? logger[level]({ err: message }, message.message) : logger[level](String(message));
  return { log: at('debug'), warn: at('warn'), error: at('error') };
}
